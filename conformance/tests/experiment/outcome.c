#include "outcome.h"

const char *experiment_run(const char *const *options)
{
    static guint count;
    g_autofree char *name = g_strdup_printf("output-%u", count++);
    const char *folder = support_scratch_path(name);
    g_autoptr(GPtrArray) argv = g_ptr_array_new();
    const char *start[] = {dffdrill, "experiment", "--output", folder};
    for (size_t i = 0; i < G_N_ELEMENTS(start); i++) {
        g_ptr_array_add(argv, (gpointer)start[i]);
    }
    do {
        g_ptr_array_add(argv, (gpointer)*options);
    } while (*options++);
    g_autoptr(SupportRun) run = support_run((const char *const *)argv->pdata);
    g_assert_cmpstr(run->err, ==, "");
    g_assert_cmpint(run->status, ==, 0);
    assert_contains(run->out, "no radio, no collisions");
    return folder;
}

char *outcome_file(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return support_read_file(path);
}

GPtrArray *outcome_rows(const char *folder, const char *name)
{
    g_autofree char *text = outcome_file(folder, name);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", -1);
    g_auto(GStrv) columns = g_strsplit(lines[0], ",", -1);
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref);
    for (GStrv line = lines + 1; *line; line++) {
        g_auto(GStrv) cells = g_strsplit(*line, ",", -1);
        g_assert_cmpuint(g_strv_length(cells), ==, g_strv_length(columns));
        GHashTable *row = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
        for (guint i = 0; cells[i]; i++) {
            g_hash_table_insert(row, g_strdup(columns[i]), g_strdup(cells[i]));
        }
        g_ptr_array_add(rows, row);
    }
    return rows;
}

const char *cell(const GPtrArray *rows, guint row, const char *column)
{
    g_assert_cmpuint(row, <, rows->len);
    const char *text = g_hash_table_lookup(rows->pdata[row], column);
    g_assert_nonnull(text);
    return text;
}

double number(const GPtrArray *rows, guint row, const char *column)
{
    const char *text = cell(rows, row, column);
    char *end = NULL;
    double value = g_ascii_strtod(text, &end);
    g_assert_true(*text && !*end);
    return value;
}
