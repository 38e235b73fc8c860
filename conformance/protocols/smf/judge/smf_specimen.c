#include "smf_specimen.h"

#include "difference.h"
#include "smf_digest.h"

enum {
    IPV4_IDENTIFICATION_AT = 4,
    IPV6_LENGTH_AT = 4,
    IPV6_NEXT_HEADER_AT = 6,
};

static void collect(void *array, const uint8_t *data, size_t length)
{
    g_byte_array_append(array, data, (guint)length);
}

static GByteArray *immutable_octets(const SmfPacket *packet)
{
    GByteArray *octets = g_byte_array_new();
    smf_add_immutable(packet, &(SmfHash){.add = collect, .context = octets});
    return octets;
}

static GBytes *unaged(const SmfPacket *packet)
{
    uint8_t *copy = g_memdup2(packet->octets.data, packet->octets.length);
    smf_packet_set_hop_limit(copy, 0);
    return g_bytes_new_take(copy, packet->octets.length);
}

static GBytes *datum(const SmfPacket *packet)
{
    GByteArray *octets = immutable_octets(packet);
    if (packet->version == 4) {
        memset(octets->data + IPV4_IDENTIFICATION_AT, 0, 4);
    }
    return g_byte_array_free_to_bytes(octets);
}

/* The other hop-by-hop options go last, so that it is the same whether their header is there. */
static GBytes *body(const SmfPacket *packet)
{
    GByteArray *octets = immutable_octets(packet);
    if (packet->version == 4) {
        return g_byte_array_free_to_bytes(octets);
    }
    memset(octets->data + IPV6_LENGTH_AT, 0, 2);
    if (octets->data[IPV6_NEXT_HEADER_AT] == SMF_NEXT_HOP_BY_HOP) {
        const uint8_t *header = octets->data + SMF_IPV6_HEADER_SIZE;
        g_autoptr(GByteArray) others = g_byte_array_new();
        SmfSpan options = smf_header_options(header);
        guint length = (guint)options.length + 2;
        for (SmfHeaderOption option; smf_take_option(&options, &option);) {
            bool is_mark = packet->has_option && option.data.data - octets->data ==
                                                     packet->option.data.data - packet->octets.data;
            if (option.type > SMF_PADN && !is_mark) {
                collect(others, option.data.data - 2, option.data.length + 2);
            }
        }
        octets->data[IPV6_NEXT_HEADER_AT] = header[0];
        g_byte_array_remove_range(octets, SMF_IPV6_HEADER_SIZE, length);
        collect(octets, others->data, others->len);
    }
    return g_byte_array_free_to_bytes(octets);
}

SmfSpecimen *smf_specimen_new(const SmfConfig *config, SmfSpan octets)
{
    g_autoptr(GBytes) copy = g_bytes_new(octets.data, octets.length);
    SmfPacket packet;
    octets.data = g_bytes_get_data(copy, NULL);
    if (!smf_packet_read(octets, config->option_type, &packet) ||
        !smf_packet_checksum_is_good(octets.data)) {
        return NULL;
    }
    SmfDpdMode mode = smf_dpd_mode(config, &packet);
    SmfSpecimen *specimen = g_new(SmfSpecimen, 1);
    *specimen = (SmfSpecimen){
        .packet = packet,
        .basis = smf_basis(&packet, mode, config->profile),
        .octets = g_steal_pointer(&copy),
        .unaged = unaged(&packet),
        .content = g_byte_array_free_to_bytes(immutable_octets(&packet)),
        .body = body(&packet),
        .datum = datum(&packet),
    };
    SmfBasis naming = mode == SMF_DPD_HASH
                          ? smf_basis(&packet, SMF_DPD_IDENTIFIER, SMF_PROFILE_RFC6621)
                          : specimen->basis;
    SmfHash hash = smf_digest_new(SMF_PROFILE_RFC6621);
    specimen->has_name =
        naming != SMF_BY_HASH && smf_identify(&packet, naming, &hash, &specimen->name);
    smf_digest_free(&hash);
    return specimen;
}

void smf_specimen_free(SmfSpecimen *specimen)
{
    g_bytes_unref(specimen->octets);
    g_bytes_unref(specimen->unaged);
    g_bytes_unref(specimen->content);
    g_bytes_unref(specimen->body);
    g_bytes_unref(specimen->datum);
    g_free(specimen);
}

bool smf_span_equal(SmfSpan a, SmfSpan b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

bool smf_same_option(const SmfSpecimen *a, const SmfSpecimen *b)
{
    return a->packet.has_option == b->packet.has_option &&
           smf_span_equal(a->packet.option.data, b->packet.option.data);
}

static SmfSpan payload_of(const SmfPacket *packet)
{
    return (SmfSpan){packet->octets.data + packet->payload_at,
                     packet->octets.length - packet->payload_at};
}

char *smf_body_difference(const SmfSpecimen *a, const SmfSpecimen *b)
{
    const SmfPacket *x = &a->packet;
    const SmfPacket *y = &b->packet;
    if (!dff_address_equal(&x->source, &y->source)) {
        return g_strconcat(
            "its source address: ", difference_of_addresses(&x->source, &y->source).text, NULL);
    }
    if (!dff_address_equal(&x->destination, &y->destination)) {
        return g_strconcat("its destination address: ",
                           difference_of_addresses(&x->destination, &y->destination).text, NULL);
    }
    if (!smf_span_equal(payload_of(x), payload_of(y))) {
        return g_strconcat("its payload, counted from the end of the IP headers: ",
                           DIFFERENCE_OF_SPANS(payload_of(x), payload_of(y)).text, NULL);
    }
    if (x->identification != y->identification) {
        return g_strdup_printf("its Identification: expected 0x%04x, found 0x%04x",
                               x->identification, y->identification);
    }
    if (x->version == 6 && y->payload_at > x->payload_at && smf_same_option(a, b)) {
        return g_strdup_printf("its options: expected %u octets of headers, found %u (if the new "
                               "one is SMF_DPD, smf.option_type is wrong)",
                               (unsigned)x->payload_at, (unsigned)y->payload_at);
    }
    /* In `content` the fields that may change are zeros, and the others keep their offsets. */
    return g_strconcat(
        "its other header fields or options: ",
        difference_of_octets(g_bytes_get_data(a->content, NULL), g_bytes_get_size(a->content),
                             g_bytes_get_data(b->content, NULL), g_bytes_get_size(b->content))
            .text,
        NULL);
}
