/* The Cauchy point, over trustref's line protocol. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void read_numbers(double *into, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (scanf("%lf", into + i) != 1) exit(1);
}

int main(void) {
    size_t n;
    double radius, tol;
    while (scanf(" step %zu %lf %lf", &n, &radius, &tol) == 3) {
        double *g = malloc((n + n * n) * sizeof *g), *B = g + n;
        if (!g) return 1;
        read_numbers(g, n + n * n);

        double slope = 0, curvature = 0;
        for (size_t i = 0; i < n; i++) slope = hypot(slope, g[i]);
        for (size_t i = 0; i < n && slope > 0; i++) g[i] /= slope;
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++) curvature += g[i] * B[i * n + j] * g[j];
        double length = curvature > 0 ? fmin(radius, slope / curvature) : radius;

        printf("answer");
        for (size_t i = 0; i < n; i++) printf(" %.17g", -length * g[i]);
        printf("\n");
        fflush(stdout); /* or the answer waits in a buffer, and the call times out */
        free(g);
    }
    return 0;
}
