#include "link_backend.h"
#include "wire_zep.h"

enum {
    UNREAD_LOGGED = 3,
    FCS_SIZE = 2,
};

LinkSigns link_signs(const Link *link)
{
    LinkSigns signs = link->signs;
    signs.doubles = link->senders.doubles;
    signs.was_reached |= link->senders.has_heard_device;
    return signs;
}

void link_forget_signs(Link *link)
{
    LinkSigns *signs = &link->signs;
    signs->own_loss = NULL;
    signs->refusal = 0;
    signs->datagrams = signs->bad_datagrams = 0;
}

void link_tune(Link *link, uint8_t channel)
{
    link->signs.channel = channel;
}

/* With the numbers that show a driver's usual slips: a length with no FCS, or a swapped FCS. */
static char *describe_defect(WireSpan datagram, const char *defect)
{
    WireReader reader = {.rest = datagram};
    WireZepHeader header;
    if (!wire_zep_take_header(&reader, &header) || !wire_zep_is_version_2(datagram) ||
        reader.rest.length < FCS_SIZE || reader.rest.length > WIRE_WPAN_MAX_FRAME + FCS_SIZE) {
        return g_strdup(defect);
    }
    if (header.frame_length != reader.rest.length) {
        return g_strdup_printf("the ZEP length field says %zu, and the frame with its FCS has %zu "
                               "octets",
                               header.frame_length, reader.rest.length);
    }
    uint16_t right = wire_wpan_fcs(wire_take(&reader, reader.rest.length - FCS_SIZE));
    uint16_t found = wire_take_le16(&reader);
    return g_strdup_printf("%s: it ends in %02x %02x, not %02x %02x", defect, found & 0xFF,
                           found >> 8, right & 0xFF, right >> 8);
}

void signs_note_unread(Link *link, WireSpan datagram, const char *defect)
{
    LinkSigns *signs = &link->signs;
    g_autofree char *text = describe_defect(datagram, defect);
    if (!wire_zep_is_other_type(datagram)) {
        signs->bad_datagrams++;
        g_strlcpy(signs->defect, text, sizeof signs->defect);
    }
    if (signs->unread_logged < UNREAD_LOGGED) {
        bool is_last = ++signs->unread_logged == UNREAD_LOGGED;
        g_autofree char *line = g_strconcat("the tester passed over a datagram: ", text,
                                            is_last ? "; it logs no more of them" : "", NULL);
        link_push_log(link, line);
    }
}
