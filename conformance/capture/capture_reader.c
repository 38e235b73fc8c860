#include "capture_reader.h"

#include <string.h>

#include "capture_decoder.h"

typedef struct {
    CaptureFile *file;
    const CaptureRecord *waiting; /* NULL once the file has ended */
} Input;

struct CaptureReader {
    CaptureDecoder *decoder;
    guint64 frames;
    bool is_within_frame; /* the last record holds a further packet */
    guint input_count;
    Input inputs[];
};

static bool add_input(CaptureReader *reader, const char *path, GError **error)
{
    CaptureFile *file = capture_file_open(path, error);
    if (!file) {
        return false;
    }
    guint count;
    const CaptureRecord *preview = capture_file_preview(file, &count);
    for (guint i = 0; i < count; i++) {
        capture_decoder_preview(reader->decoder, reader->input_count, &preview[i]);
    }
    reader->inputs[reader->input_count++] = (Input){file, capture_file_next(file)};
    return true;
}

CaptureReader *capture_reader_open(const char *const *paths, const CaptureSettings *settings,
                                   GError **error)
{
    guint count = 0;
    guint standard_inputs = 0;
    for (; paths[count]; count++) {
        standard_inputs += strcmp(paths[count], "-") == 0;
    }
    if (standard_inputs > 1) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INVAL,
                    "standard input: it can be read only once");
        return NULL;
    }
    CaptureDecoder *decoder = capture_decoder_new(settings, error);
    if (!decoder) {
        return NULL;
    }
    g_autoptr(CaptureReader) reader = g_malloc0(sizeof *reader + count * sizeof(Input));
    reader->decoder = decoder;
    for (guint i = 0; i < count; i++) {
        if (!add_input(reader, paths[i], error)) {
            return NULL;
        }
    }
    return g_steal_pointer(&reader);
}

void capture_reader_close(CaptureReader *reader)
{
    if (!reader) {
        return;
    }
    for (guint i = 0; i < reader->input_count; i++) {
        capture_file_close(reader->inputs[i].file);
    }
    capture_decoder_free(reader->decoder);
    g_free(reader);
}

/* Of frames with the same time, mergecap takes the later file's first. */
static Input *earliest_input(CaptureReader *reader)
{
    Input *earliest = reader->input_count && reader->inputs[0].waiting ? reader->inputs : NULL;
    for (guint i = 1; i < reader->input_count; i++) {
        Input *input = &reader->inputs[i];
        if (input->waiting &&
            (!earliest || input->waiting->nanoseconds <= earliest->waiting->nanoseconds)) {
            earliest = input;
        }
    }
    return earliest;
}

bool capture_reader_next(CaptureReader *reader, CaptureFrame *frame)
{
    Input *input = earliest_input(reader);
    if (!input) {
        return false;
    }
    frame->sniffed.hop.frame = reader->frames += !reader->is_within_frame;
    frame->sniffed.hop.time = input->waiting->nanoseconds / 1000;
    reader->is_within_frame = capture_decoder_read(reader->decoder, (guint)(input - reader->inputs),
                                                   input->waiting, frame);
    if (!reader->is_within_frame) {
        input->waiting = capture_file_next(input->file);
    }
    return true;
}

void capture_reader_alias(CaptureReader *reader, const DffAddress *short_address,
                          const DffAddress *eui64)
{
    if (short_address->length == WIRE_SHORT_SIZE && eui64->length == WIRE_EUI64_SIZE) {
        capture_aliases_declare(reader->decoder->aliases, short_address, eui64);
        reader->decoder->has_declared_aliases = true;
    }
}

GArray *capture_reader_unread(const CaptureReader *reader)
{
    return capture_counts_tally(&reader->decoder->counts, FIRST_UNREAD, SORT_COUNT);
}

GArray *capture_reader_contents(const CaptureReader *reader)
{
    return capture_counts_tally(&reader->decoder->counts, SORT_ACK, FIRST_UNREAD);
}

GPtrArray *capture_reader_notes(const CaptureReader *reader)
{
    GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < reader->input_count; i++) {
        capture_file_add_notes(reader->inputs[i].file, notes);
    }
    capture_counts_add_notes(&reader->decoder->counts, notes);
    return notes;
}
