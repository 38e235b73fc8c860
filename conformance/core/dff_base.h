/* SPDX-License-Identifier: MIT */
/* What every header of the core builds on, whichever its protocol. */
#ifndef DFF_BASE_H
#define DFF_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DFFCORE_VERSION_MAJOR 0
#define DFFCORE_VERSION_MINOR 1
#define DFFCORE_VERSION_PATCH 0

#ifdef __cplusplus
#define DFF_BEGIN_DECLS extern "C" {
#define DFF_END_DECLS }
#else
#define DFF_BEGIN_DECLS
#define DFF_END_DECLS
#endif

/* Milliseconds on any clock that never goes back. */
typedef uint64_t DffTime;

#endif
