#include "dff_readings.h"

G_STATIC_ASSERT(ANSWER_COUNT <= 32);

static const Reading length_2 = {"R1", "13.1.2", "An option that arrives with data length 2"};
static const Reading duplicate = {"R2", "4.2, 9.2 step 6.1", "A known packet with DUP=1, RET=0"};
static const Reading failed_return = {"R5", "9.2, 10 step 8", "A return that the link loses"};
static const Reading zero = {"R7", "9.2 step 2", "Hop Limit 0 at the destination"};
static const Reading options = {"R8", "13.1.2", "Other options beside DFF's"};
static const Reading list = {"R9", "11", "The candidate list"};
static const Reading reordering = {"R10", "4.2, 11", "Routes after a loop or failure"};
static const Reading reserved = {"R11", "13.1.2, 13.2.2", "Reserved bits set on arrival"};
static const Reading short_hops = {"R12", "13.2.2", "Hops Left below 0xF on arrival"};
static const Reading time_exceeded = {"R13", "9.2 step 4", "A packet whose Hop Limit is used up"};
static const Reading dup_memory = {"R16", "4.2, 7", "A copy with DUP=0 that comes after a failure"};
static const Reading plain_failure = {"R19", "7", "A packet of another version that is lost"};
static const Reading counter = {"R20", "12", "The sequence counter after a reset"};
static const Reading route_memory = {"R21", "4.2", "Re-costed routes after a reset"};
static const Reading timer = {"R22", "8", "The timer of P_HOLD_TIME"};
static const Reading identifier = {"R23", "13.2", "The interface identifier of a short address"};
static const Reading own_address = {"R24", "9.1", "The Originator Address of its own packets"};

static const struct {
    const Reading *reading;
    const char *text;
} answers[ANSWER_COUNT] = {
    [ANSWER_LENGTH_2_DROPPED] = {&length_2, "dropped"},
    [ANSWER_LENGTH_2_FORWARDED] = {&length_2, "treated as length 3"},
    [ANSWER_DUPLICATE_RETURNED] = {&duplicate, "returned as a loop (9.2)"},
    [ANSWER_DUPLICATE_GOES_ON] = {&duplicate, "sent to the next candidate (4.2)"},
    [ANSWER_FAILED_RETURN_ENDS] = {&failed_return, "not tried again"},
    [ANSWER_FAILED_RETURN_RETRIED] = {&failed_return, "tried again"},
    [ANSWER_ZERO_DROPPED] = {&zero, "dropped"},
    [ANSWER_ZERO_DELIVERED] = {&zero, "delivered"},
    [ANSWER_OPTIONS_DROPPED] = {&options, "packet dropped"},
    [ANSWER_OPTIONS_FORWARDED] = {&options, "packet forwarded"},
    [ANSWER_LIST_SHORTENED] = {&list, "leaves neighbours out"},
    [ANSWER_LIST_FULL] = {&list, "holds every neighbour"},
    [ANSWER_ROUTES_REORDERED] = {&reordering, "reordered"},
    [ANSWER_RESERVED_DROPPED] = {&reserved, "packet dropped"},
    [ANSWER_RESERVED_KEPT] = {&reserved, "kept"},
    [ANSWER_RESERVED_CLEARED] = {&reserved, "cleared"},
    [ANSWER_SHORT_HOPS_DROPPED] = {&short_hops, "dropped"},
    [ANSWER_SHORT_HOPS_FORWARDED] = {&short_hops, "decremented"},
    [ANSWER_TIME_EXCEEDED_SENT] = {&time_exceeded, "answered with ICMPv6 Time Exceeded"},
    [ANSWER_DUP_PER_COPY] = {&dup_memory, "keeps DUP=0"},
    [ANSWER_DUP_REMEMBERED] = {&dup_memory, "gets DUP=1"},
    [ANSWER_PLAIN_FAILURE_ENDS] = {&plain_failure, "dropped"},
    [ANSWER_PLAIN_NEXT_ROUTE] = {&plain_failure, "sent by the RIB's next route"},
    [ANSWER_COUNTER_KEPT] = {&counter, "goes on"},
    [ANSWER_ROUTES_KEPT] = {&route_memory, "stay so"},
    [ANSWER_COARSE_TIMER] = {&timer, "coarse, as `hold_time_tolerance` declares"},
    [ANSWER_PAN_IDENTIFIER] = {&identifier, "has the PAN id (RFC 4944 section 6)"},
    [ANSWER_OTHER_ADDRESS] = {&own_address, "another address than its file gives"},
};

const Reading *reading_of(ReadingAnswer answer)
{
    return answers[answer].reading;
}

const char *reading_answer_text(ReadingAnswer answer)
{
    return answers[answer].text;
}
