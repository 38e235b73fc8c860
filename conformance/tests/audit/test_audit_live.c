/* A signal ends the reading of a live pipe, and the audit reports on the frames so far. */
#include "audit_support.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    GPid pid;
    int input;
    const char *report;
} LiveAudit;

/* A test that was started in the background has SIGINT ignored. */
static void heed_ctrl_c(gpointer unused)
{
    (void)unused;
    signal(SIGINT, SIG_DFL);
}

static bool catches_sigterm(GPid pid)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/status", pid);
    g_autofree char *status = support_read_file(path);
    const char *mask = strstr(status, "SigCgt:") + strlen("SigCgt:");
    guint64 wanted = 1U << (SIGTERM - 1) | 1U << (SIGINT - 1);
    return (g_ascii_strtoull(mask, NULL, 16) & wanted) == wanted;
}

static LiveAudit start(const char *capture)
{
    LiveAudit audit = {.report = support_scratch_path("live.json")};
    unlink(audit.report);
    const char *argv[] = {dffdrill, "audit", capture, "--complete", "--json", audit.report, NULL};
    g_assert_true(g_spawn_async_with_pipes(
        NULL, (char **)argv, NULL, G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL,
        heed_ctrl_c, NULL, &audit.pid, &audit.input, NULL, NULL, NULL));
    for (int waited = 0; !catches_sigterm(audit.pid); waited++) {
        g_assert_cmpint(waited, <, 6000);
        g_usleep(10000);
    }
    return audit;
}

static void check_stopped(LiveAudit audit, int signal_number, int exit_code, int frames)
{
    int status = 0;
    g_assert_no_errno(kill(audit.pid, signal_number));
    g_assert_cmpint(waitpid(audit.pid, &status, 0), ==, audit.pid);
    close(audit.input);
    g_assert_true(WIFEXITED(status));
    g_assert_cmpint(WEXITSTATUS(status), ==, exit_code);
    g_autofree char *text = support_read_file(audit.report);
    json_t *report = json_loads(text, 0, NULL);
    g_assert_cmpint(json_integer_value(json_object_get(report, "frames")), ==, frames);
    json_decref(report);
    assert_contains(text, "a signal stopped the reading");
}

/* Two hops; the second has this Hop Limit. */
static void feed(int to, guint8 hop_limit, guint left_out)
{
    Pcap pcap = pcap_begin();
    pcap_add(&pcap, (MeshFrame){1, 2, 1, 3, 0, 64, 0});
    pcap_add(&pcap, (MeshFrame){2, 3, 1, 3, 0, hop_limit, 0});
    gssize length = pcap.octets->len - left_out;
    g_assert_cmpint(write(to, pcap.octets->data, (size_t)length), ==, length);
    g_byte_array_unref(pcap.octets);
}

static void test_standard_input(void)
{
    LiveAudit audit = start("-");
    feed(audit.input, 64, 0);
    check_stopped(audit, SIGINT, 1, 2);

    audit = start("-");
    feed(audit.input, 64, 3);
    check_stopped(audit, SIGTERM, 0, 1);

    check_stopped(start("-"), SIGINT, 3, 0);
}

static void test_fifo(void)
{
    const char *path = support_scratch_path("fifo");
    g_assert_no_errno(mkfifo(path, 0600));
    check_stopped(start(path), SIGTERM, 3, 0);

    LiveAudit audit = start(path);
    int sniffer = open(path, O_WRONLY);
    feed(sniffer, 63, 0);
    check_stopped(audit, SIGINT, 0, 2);
    close(sniffer);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/audit/live/standard-input", test_standard_input);
    g_test_add_func("/audit/live/fifo", test_fifo);
    return g_test_run();
}
