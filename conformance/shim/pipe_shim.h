/* SPDX-License-Identifier: MIT */
/*
 * The device's end of dffdrill's pipe link, on standard input and output. Copy this file and
 * pipe_shim.c into a host build of your stack; they need only the C library. See example_stack.c.
 */
#ifndef PIPE_SHIM_H
#define PIPE_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The longest frame or payload that the shim takes from the tester. */
#define PIPE_SHIM_MAX_OCTETS 2048

/*
 * A callback returns once the stack has done all that the event causes: the tester takes the
 * return for proof that nothing more will be sent. Its octets last until then. For a callback that
 * is NULL the shim answers `unsupported`.
 */
typedef struct {
    void *context;
    /* Go back to the power-up state, and forget frames that await their verdict. Keep the clock. */
    void (*reset)(void *context);
    /* The clock now reads `ms`. Run the timers that are due. */
    void (*set_time)(void *context, uint64_t ms);
    /* A frame arrives: 802.15.4 without its FCS, or Ethernet. */
    void (*receive)(void *context, const uint8_t *frame, size_t length);
    /* The verdict, after any MAC retries, on the oldest transmitted frame that has had none. */
    void (*transmit_done)(void *context, bool acknowledged);
    /* Send this UDP payload from port 61616 to port 61616 of an IPv6 address (16 octets). */
    void (*send_udp)(void *context, const uint8_t *address, const uint8_t *payload, size_t length);
    /* An Ethernet frame arrives on a border router's outside. */
    void (*receive_outside)(void *context, const uint8_t *frame, size_t length);
} PipeShimStack;

/* Serves the tester until it closes the pipe. Returns an exit code for main. */
int pipe_shim_serve(const PipeShimStack *stack);

/* The stack calls these from its callbacks, and writes nothing else to standard output. */

/* Each such frame, a broadcast too, gets one transmit_done later. */
void pipe_shim_transmit(const uint8_t *frame, size_t length);
/* An Ethernet frame leaves on a border router's outside. It gets no transmit_done. */
void pipe_shim_transmit_outside(const uint8_t *frame, size_t length);
/* This UDP payload has reached the device's port 61616. */
void pipe_shim_deliver(const uint8_t *payload, size_t length);
/* Text that the reports keep with the running case. */
void pipe_shim_log(const char *text);

#ifdef __cplusplus
}
#endif
#endif
