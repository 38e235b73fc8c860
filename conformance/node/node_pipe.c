#include "device_link.h"
#include "node_serve.h"
#include "pipe_lines.h"

#include <stdio.h>
#include <unistd.h>

typedef struct {
    Node *node;
    GQueue awaiting; /* of NodeTransmission: sent, with no word from the link layer yet */
    GString *out;
} Server;

bool node_obey_send(Node *node, char *arguments)
{
    DffAddress destination;
    WireBuffer payload;
    const char *address = line_take_word(&arguments);
    if (!wire_address_parse(address, true, &destination) || destination.length != WIRE_IPV6_SIZE ||
        !hex_read(arguments, &payload)) {
        return false;
    }
    node_send_udp(node, &destination, wire_buffer_span(&payload));
    return true;
}

static bool obey(Server *server, char *line)
{
    Node *node = server->node;
    const char *word = line_take_word(&line);
    WireBuffer frame;
    guint64 now = 0;
    if (g_str_equal(word, "send")) {
        return node_obey_send(node, line);
    }
    if ((g_str_equal(word, "ack") || g_str_equal(word, "noack")) && server->awaiting.length) {
        node_settle(node, g_queue_pop_head(&server->awaiting), word[0] == 'a');
    } else if (g_str_equal(word, "rx") && hex_read(line, &frame)) {
        node_receive(node, wire_buffer_span(&frame));
    } else if (g_str_equal(word, "rx-outside") && hex_read(line, &frame)) {
        node_receive_outside(node, wire_buffer_span(&frame));
    } else if (g_str_equal(word, "time") &&
               g_ascii_string_to_unsigned(line, 10, 0, G_MAXINT64, &now, NULL)) {
        node_set_time(node, now);
    } else if (g_str_equal(word, "reset")) {
        g_queue_clear_full(&server->awaiting, (GDestroyNotify)node_transmission_free);
        node_reset(node);
    } else {
        return false;
    }
    return true;
}

static void say(Server *server, const char *word, GBytes *octets)
{
    hex_append(g_string_append(server->out, word), bytes_span(octets));
    g_string_append_c(server->out, '\n');
}

static void say_all(Server *server, const char *word, GQueue *queue)
{
    while (queue->length) {
        g_autoptr(GBytes) octets = g_queue_pop_head(queue);
        say(server, word, octets);
    }
}

static void answer(Server *server, bool supported)
{
    Node *node = server->node;
    while (node->outbox.length && !(node->notes.sends_one_at_a_time && server->awaiting.length)) {
        NodeTransmission *transmission = g_queue_pop_head(&node->outbox);
        say(server, "tx ", transmission->frame);
        g_queue_push_tail(&server->awaiting, transmission);
    }
    say_all(server, "tx-outside ", &node->outside);
    say_all(server, "deliver ", &node->deliveries);
    g_string_append(server->out, supported ? "ok\n" : "unsupported\n");
}

void node_serve_pipe(Node *node)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autofree LineReader *input = g_new(LineReader, 1);
    Server server = {node, G_QUEUE_INIT, out};
    line_reader_init(input, STDIN_FILENO);
    while (!input->ended && !ferror(stdout)) {
        line_reader_fill(input);
        for (char *line; (line = line_reader_next(input));) {
            answer(&server, obey(&server, line));
        }
        fwrite(out->str, 1, out->len, stdout);
        fflush(stdout);
        g_string_truncate(out, 0);
    }
    g_queue_clear_full(&server.awaiting, (GDestroyNotify)node_transmission_free);
}
