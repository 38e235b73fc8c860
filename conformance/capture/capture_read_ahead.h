/* Reads and decodes on a thread of its own, while the caller judges the frames before. */
#ifndef CAPTURE_READ_AHEAD_H
#define CAPTURE_READ_AHEAD_H

#include "capture_reader.h"

/* Calls `take` on the caller's thread for each frame, in order. `take` must not use the reader. */
void capture_read_all(CaptureReader *reader, void (*take)(const CaptureFrame *, gpointer),
                      gpointer context);

#endif
