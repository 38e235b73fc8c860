#include "mesh_capture.h"

#include "output_file.h"

#include <pcap/pcap.h>

/* Every capture begins at 2026-01-01 00:00 UTC, so that a seed always gives the same bytes. */
#define START_SECONDS 1767225600

struct MeshCapture {
    OutputStream *stream;
    pcap_dumper_t *dumper; /* it holds nothing but the stream's file, and is never closed itself */
};

MeshCapture *mesh_capture_open(const char *path, WireFraming framing, GError **error)
{
    g_autoptr(OutputStream) stream = output_stream_open(path, error);
    if (!stream) {
        return NULL;
    }
    pcap_t *link = pcap_open_dead(
        framing == WIRE_FRAMING_WPAN ? DLT_IEEE802_15_4_NOFCS : DLT_EN10MB, WIRE_BUFFER_SIZE);
    MeshCapture *capture = g_new(MeshCapture, 1);
    capture->dumper = pcap_dump_fopen(link, stream->file); /* buffered, so it cannot fail yet */
    capture->stream = g_steal_pointer(&stream);
    pcap_close(link);
    return capture;
}

bool mesh_capture_write(gint64 time, WireSpan frame, gpointer capture)
{
    const MeshCapture *self = capture;
    struct pcap_pkthdr header = {{START_SECONDS + time / G_USEC_PER_SEC, time % G_USEC_PER_SEC},
                                 (guint32)frame.length,
                                 (guint32)frame.length};
    pcap_dump((u_char *)self->dumper, &header, frame.data);
    return !ferror(self->stream->file);
}

bool mesh_capture_finish(MeshCapture *capture, GError **error)
{
    return output_stream_finish(capture->stream, error);
}

void mesh_capture_free(MeshCapture *capture)
{
    output_stream_free(capture->stream);
    g_free(capture);
}

MeshResult *mesh_run_captured(const Topology *topology, const char *path, GError **error)
{
    g_autoptr(MeshCapture) capture =
        path ? mesh_capture_open(path, topology->format.framing, error) : NULL;
    MeshSettings settings = {.judges = true,
                             .keeps_paths = true,
                             .sniff = capture ? mesh_capture_write : NULL,
                             .context = capture};
    g_autoptr(MeshResult) result = !path || capture ? mesh_run(topology, &settings, error) : NULL;
    bool is_whole = result && (!capture || mesh_capture_finish(capture, error));
    return is_whole ? g_steal_pointer(&result) : NULL;
}
