/* Prints every step of the generated controllers from every state that they reach. */
#include <stdio.h>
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

int main(void)
{
    unsigned count = 1;
    gw_system_init(&seen[0]);
    for (unsigned at = 0; at < count; at++) {
        unsigned votes[GW_INTERACTIONS + 1];
        gw_system_vote(&seen[at], votes);
        gw_system_print(&seen[at]);
        printf(" risk %s\n", gw_system_risk(&seen[at]) ? "true" : "false");
        for (int i = 0; i != GW_INTERACTIONS; i++) {
            script choices = {{0}, {0}, 0};
            if (votes[i] == 0) continue;
            if (votes[i] != gw_participants[i]) return 1;
            do {
                unsigned known = 0;
                memcpy(&seen[count], &seen[at], sizeof *seen);
                gw_system_step(&seen[count], (gw_interaction)i, follow, &choices);
                gw_system_print(&seen[at]);
                printf(" -%s->", gw_names[i]);
                gw_system_print(&seen[count]);
                putchar('\n');
                while (memcmp(&seen[known], &seen[count], sizeof *seen) != 0) known++;
                if (known == count && ++count == MOST) return 2;
            } while (advance(&choices));
        }
    }
    return 0;
}
