/* What all hosts share, and how to wire one.
 *
 * A host's core is core_NAME.c. It has fixed memory, all of it in one struct, and no operating system and no clock.
 * After gw_init_NAME, each cycle goes like this:
 *
 *   1. Give each frame that has come to gw_receive_NAME, with the link that it came by.
 *   2. Set `cycle` to the milliseconds since the last scan, and set the inputs. A rising edge of ev_LABEL reports
 *      an event. A command fires when it is enabled and want_LABEL is true on all its hosts.
 *   3. Call gw_scan_NAME. Then do_LABEL says what fired, and at_ and v_ hold the state.
 *   4. Call gw_send_NAME once for each link. If it gives a length other than 0, send that many bytes.
 *
 * Frames may be delayed, lost, repeated and reordered. They are not authenticated, so keep them on a network that
 * you trust. An event is handled a little after it happens. This is no safety-rated system.
 */
#ifndef GW_H
#define GW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* It holds all that the model can compute. */
typedef $NUMBER gw_number;

/* The values of `fault`, beside 0. */
enum {
$FAULTS
    GW_FAULTS
};

typedef enum {
    GW_BEGAN,      /* The host has taken its start. */
    GW_STEPPED,    /* It has taken part in a step. Sorted by clock and leader, the steps of all hosts are the run. */
    GW_DISALLOWED, /* The model does not allow an event that was reported. */
    GW_OVERRAN     /* An event was reported while too many others were waiting. */
} gw_news;

#endif
