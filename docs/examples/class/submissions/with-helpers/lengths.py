def length(v):
    return (v @ v) ** 0.5
