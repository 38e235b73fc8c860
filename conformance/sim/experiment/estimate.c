#include "estimate.h"

#include <math.h>

#define CONFIDENCE 0.95

/* The chance that |T| < sqrt(freedom) * tan(angle): a finite series for whole degrees. */
static double central_chance(double angle, guint freedom)
{
    guint is_odd = freedom % 2;
    double cosine = cos(angle);
    double term = is_odd ? cosine : 1;
    double sum = 0;
    for (guint power = is_odd; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= cosine * cosine * (power + 1) / (power + 2);
    }
    return is_odd ? (angle + sin(angle) * sum) / G_PI_2 : sin(angle) * sum;
}

static double critical_t(guint freedom)
{
    double low = 0;
    double high = G_PI_2;
    while (high - low > 1e-12) {
        double middle = (low + high) / 2;
        if (central_chance(middle, freedom) < CONFIDENCE) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return sqrt(freedom) * tan(low);
}

Estimate estimate_of(const double *values, guint count)
{
    guint known = 0;
    double mean = 0;
    double squares = 0;
    for (guint i = 0; i < count; i++) {
        if (!isnan(values[i])) {
            double step = values[i] - mean;
            known++;
            mean += step / known;
            squares += step * (values[i] - mean);
        }
    }
    return (Estimate){
        .mean = known > 0 ? mean : NAN,
        .margin = known > 1 ? critical_t(known - 1) * sqrt(squares / (known - 1) / known) : NAN,
    };
}
