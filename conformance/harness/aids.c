#include "harness.h"

static const char *const complaints[AID_COUNT] = {
    [AID_ECHO] = "the device has answered no ICMPv6 echo request, so its silence shows nothing; "
                 "if its stack has no ICMPv6, put `echo: false` in the device file",
    [AID_SEND_HOOK] = "`hooks.send` has never made the device send, so its silence shows nothing; "
                      "check the hook by hand",
    [AID_LINK_DOWN_HOOK] = "the device still sent to the neighbour after `hooks.link_down`, and "
                           "never noticed a failure; check the hook by hand",
};

void attempt_rely_on(Attempt *attempt, Aid aid)
{
    const Harness *harness = attempt->harness;
    DeviceHook hook = aid == AID_SEND_HOOK ? HOOK_SEND : HOOK_LINK_DOWN;
    if (aid != AID_ECHO && (!harness->device->hooks[hook] || !harness->pace->leeway)) {
        return;
    }
    attempt->aids |= 1U << aid;
    attempt->awaited_aids = 1U << aid;
    attempt->aided_step = attempt->step;
}

void attempt_confirm_aids(Attempt *attempt, const Observation *observation)
{
    guint unproven = observation->is_echo_reply ? 0 : 1U << AID_ECHO;
    if (attempt->step == attempt->aided_step) {
        attempt->harness->working_aids |= attempt->awaited_aids & ~unproven;
    }
}

void attempt_try_aids(Attempt *attempt)
{
    Harness *harness = attempt->harness;
    for (Aid aid = 0; aid < AID_COUNT && harness->protocol->try_aid; aid++) {
        guint bit = 1U << aid & attempt->aids & ~harness->working_aids & ~harness->tried_aids;
        if (bit && harness_can_wait(harness) && harness->health == DEVICE_SEEMS_WELL) {
            harness->tried_aids |= bit;
            harness->working_aids |= harness->protocol->try_aid(harness, aid) ? bit : 0;
        }
    }
}

const char *attempt_lacks_aid(const Attempt *attempt)
{
    guint lacking = attempt->aids & ~attempt->harness->working_aids;
    return lacking && !attempt->is_caught_in_the_act ? complaints[g_bit_nth_lsf(lacking, -1)]
                                                     : NULL;
}
