#include "experiment_part.h"

#include "report_print.h"

const char *const part_names[] = {"sizes", "hold-time", "hop-limit", NULL};
const char *const factor_names[] = {"Nodes", "P_HOLD_TIME", "MAX_HOP_LIMIT", NULL};

Part *part_new(Factor factor, GArray *values, GPtrArray *compared, const Setup *base, guint seeds)
{
    Part *part = g_new(Part, 1);
    *part = (Part){
        .factor = factor,
        .values = g_array_ref(values),
        .compared = g_ptr_array_ref(compared),
        .seeds = seeds,
        .run_count = compared->len * values->len * seeds,
    };
    part->runs = g_new0(Run, part->run_count);
    for (guint i = 0; i < part->run_count; i++) {
        Setup *setup = &part->runs[i].setup;
        *setup = *base;
        setup->combination = compared->pdata[i / seeds / values->len];
        setup->factors[factor] = g_array_index(values, guint, i / seeds % values->len);
        setup->seed = i % seeds + 1;
        g_autofree char *value = factor_text(factor, setup->factors[factor]);
        part->runs[i].id = g_strdup_printf("%s:%s:%s:%u", part_names[factor],
                                           setup->combination->id, value, setup->seed);
    }
    return part;
}

void part_free(Part *part)
{
    for (guint i = 0; i < part->run_count; i++) {
        g_free(part->runs[i].id);
    }
    g_free(part->runs);
    g_array_unref(part->values);
    g_ptr_array_unref(part->compared);
    g_free(part);
}

const Run *part_point(const Part *part, guint combination, guint value)
{
    return &part->runs[((gsize)combination * part->values->len + value) * part->seeds];
}

char *part_conditions(const Part *part)
{
    const Setup *setup = &part->runs[0].setup;
    GString *out = g_string_new(NULL);
    for (Factor factor = 0; factor < FACTOR_COUNT; factor++) {
        g_autofree char *value = factor_text(factor, setup->factors[factor]);
        if (factor != part->factor) {
            g_string_append_printf(out, "%s %s, ", factor_names[factor], value);
        }
    }
    g_autofree char *duration = milliseconds_text(setup->duration_ms);
    g_string_append_printf(out, "%u neighbours, %g%% loss, %u %s, %s, %u seed%s", setup->neighbors,
                           setup->loss_percent, setup->retries,
                           setup->retries == 1 ? "retry" : "retries", duration, part->seeds,
                           plural(part->seeds));
    return g_string_free(out, FALSE);
}

Topology *run_topology(const Run *run, GError **error)
{
    g_autofree char *text = setup_topology_text(&run->setup);
    g_autofree char *name = g_strdup_printf("the topology of %s", run->id);
    return topology_parse(text, name, NULL, error);
}
