def cauchy(g, B, radius):
    return -g


def dogleg(g, B, radius):
    return 0 * g
