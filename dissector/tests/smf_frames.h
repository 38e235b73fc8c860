/* Pieces of SMF frames in hex, from the figures of RFC 6621, RFC 8200, RFC 791 and RFC 4302. */
#ifndef SMF_FRAMES_H
#define SMF_FRAMES_H

#include "frames.h"
#include "rows.h"

#define GROUP "ff050000000000000000000000010005 " /* SL-MANET-ROUTERS */
#define ALL_NODES "ff020000000000000000000000000001 "

/* Routers are named by a hex digit, the last of their Ethernet address. */
#define FROM(router) "333300010005 02000000000" #router " "
#define FROM_TO(router, neighbor) "02000000000" #neighbor " 02000000000" #router " "

#define PACKET6(hop_limit, next, destination)                                                      \
    "60000000 " IPV6_LENGTH next hop_limit ADDRESS_1 destination
#define MULTICAST6(hop_limit, next) "86dd " PACKET6(hop_limit, next, GROUP)
/* To 224.0.1.186. */
#define MULTICAST4(id, flags, ttl, protocol)                                                       \
    "0800 4500 " IPV4_LENGTH id flags ttl protocol "0000 c0000201 e00001ba "

/* A hop-by-hop header with an I-DPD option: no TaggerId, and an identifier of three octets. */
#define DPD(next, id) next "00 0804 00 0000" id " "
#define HASH_ASSIST(next, value) next "00 0804 800000" value " "
#define MARKED(hop_limit, id) MULTICAST6(hop_limit, "00") DPD("11", id) UDP

#define FRAGMENT(offset_and_flag, id) "11 00 " offset_and_flag "000000" id " 0102030405060708 "
#define ESP(spi, sequence) "000001" spi "000000" sequence " 0102030405060708 "
#define AH(spi, sequence) "11 02 0000 000001" spi "000000" sequence "01020304" UDP
#define OTHER_UDP "f0b0 f0b1 000a beef 686f "

#define UNMARKED_TOO "-o smf.unmarked:TRUE "

#endif
