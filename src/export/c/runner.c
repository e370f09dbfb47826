/* Plays the controllers together, at random.
 *
 *     cc -std=c99 *.c -o run && ./run [STEPS [SEED]]
 *
 * Exits with 1 at a deadlock or a risk. */
#include <stdio.h>
#include <stdlib.h>

#include "system.h"

static unsigned at_random(void *context, unsigned count)
{
    unsigned long *seed = context;
    *seed = (*seed * 1664525UL + 1013904223UL) & 0xffffffffUL;
    return (unsigned)((*seed >> 16) % count);
}

int main(int argc, char **argv)
{
    const unsigned long steps = argc > 1 ? strtoul(argv[1], NULL, 10) : 20;
    unsigned long seed = argc > 2 ? strtoul(argv[2], NULL, 10) : 1;
    const char *last = "start";
    gw_system all;
    gw_system_init(&all);
    for (unsigned long step = 0;; step++) {
        unsigned votes[GW_INTERACTIONS + 1], count = 0;
        gw_interaction enabled[GW_INTERACTIONS + 1] = {GW_INTERACTIONS}, chosen;
        const char *risk = gw_system_risk(&all);
        printf("%lu %s:", step, last);
        gw_system_print(&all);
        putchar('\n');
        if (risk) {
            printf("risk: %s\n", risk);
            return 1;
        }
        gw_system_vote(&all, votes);
        for (int i = 0; i != GW_INTERACTIONS; i++) {
            if (votes[i] == gw_participants[i]) enabled[count++] = (gw_interaction)i;
        }
        if (count == 0) {
            puts("deadlock");
            return 1;
        }
        if (step == steps) return 0;
        chosen = enabled[at_random(&seed, count)];
        gw_system_step(&all, chosen, at_random, &seed);
        last = gw_names[chosen];
    }
}
