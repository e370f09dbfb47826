/* Prints every step of the generated controllers from every state that they reach. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "system.h"

/* Counts through the environment's choices like an odometer. */
typedef struct {
    unsigned picks[64], counts[64], used;
} script;

static unsigned follow(void *context, unsigned count)
{
    script *s = context;
    s->counts[s->used] = count;
    return s->picks[s->used++];
}

static bool advance(script *s)
{
    while (s->used > 0) {
        s->used--;
        if (++s->picks[s->used] < s->counts[s->used]) {
            s->used = 0;
            return true;
        }
        s->picks[s->used] = 0;
    }
    return false;
}

enum { MOST = 20000 };
static gw_system seen[MOST];
static unsigned count;

/* Keeps the state that was written behind the known ones, if it is new. */
static void keep(void)
{
    unsigned known = 0;
    while (memcmp(&seen[known], &seen[count], sizeof *seen) != 0) known++;
    if (known == count && ++count == MOST) exit(2);
}

static void say(const gw_system *state, const char *fact)
{
    gw_system_print(state);
    printf(" %s\n", fact);
}

static const char *standing(const gw_system *state)
{
    if (gw_system_risk(state)) return "risk";
    if (gw_system_breach(state)) return "requirement";
    return gw_system_is_final(state) ? "final" : "plain";
}

int main(void)
{
    script starts = {{0}, {0}, 0};
    do {
        if (!gw_system_start(&seen[count], follow, &starts)) continue;
        say(&seen[count], "start");
        keep();
    } while (advance(&starts));

    for (unsigned at = 0; at < count; at++) {
        unsigned votes[GW_INTERACTIONS + 1];
        if (gw_system_overflow(&seen[at])) {
            say(&seen[at], "range");
            continue;
        }
        say(&seen[at], standing(&seen[at]));
        gw_system_vote(&seen[at], votes);
        for (int i = 0; i != GW_INTERACTIONS; i++) {
            script choices = {{0}, {0}, 0};
            if (votes[i] != gw_participants[i]) continue;
            do {
                memcpy(&seen[count], &seen[at], sizeof *seen);
                gw_system_step(&seen[count], (gw_interaction)i, follow, &choices);
                gw_system_print(&seen[at]);
                printf(" -%s->", gw_names[i]);
                gw_system_print(&seen[count]);
                putchar('\n');
                keep();
            } while (advance(&choices));
        }
    }
    return 0;
}
