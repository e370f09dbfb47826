/* Plays the controllers together, at random.
 *
 *     cc -std=c99 *.c -o run && ./run [STEPS [SEED]]
 *
 * Exits with 1 at a deadlock, a risk, a broken requirement or a value out of range. */
#include <stdio.h>
#include <stdlib.h>

#include "system.h"

static unsigned long sixteen_bits(unsigned long *seed)
{
    *seed = (*seed * 1664525UL + 1013904223UL) & 0xffffffffUL;
    return *seed >> 16;
}

static unsigned at_random(void *context, unsigned count)
{
    unsigned long bits = sixteen_bits(context);
    if (count > 0xffffUL) bits = bits << 16 | sixteen_bits(context);
    return (unsigned)(bits % count);
}

static void start(gw_system *all, unsigned long *seed)
{
    for (int attempt = 0; attempt < 1000; attempt++) {
        if (gw_system_start(all, at_random, seed)) return;
    }
    gw_system_init(all);
}

static bool fails(const char *kind, const char *name)
{
    if (name) printf("%s: %s\n", kind, name);
    return name != NULL;
}

int main(int argc, char **argv)
{
    const unsigned long steps = argc > 1 ? strtoul(argv[1], NULL, 10) : 20;
    unsigned long seed = argc > 2 ? strtoul(argv[2], NULL, 10) : 1;
    const char *last = "start";
    gw_system all;
    start(&all, &seed);
    for (unsigned long step = 0;; step++) {
        unsigned votes[GW_INTERACTIONS + 1], count = 0;
        gw_interaction enabled[GW_INTERACTIONS + 1] = {GW_INTERACTIONS}, chosen;
        printf("%lu %s:", step, last);
        gw_system_print(&all);
        putchar('\n');
        if (fails("range", gw_system_overflow(&all)) || fails("risk", gw_system_risk(&all))
            || fails("requirement", gw_system_breach(&all))) {
            return 1;
        }
        gw_system_vote(&all, votes);
        for (int i = 0; i != GW_INTERACTIONS; i++) {
            if (votes[i] == gw_participants[i]) enabled[count++] = (gw_interaction)i;
        }
        if (count == 0) {
            const bool final = gw_system_is_final(&all);
            puts(final ? "end" : "deadlock");
            return final ? 0 : 1;
        }
        if (step == steps) return 0;
        chosen = enabled[at_random(&seed, count)];
        gw_system_step(&all, chosen, at_random, &seed);
        last = gw_names[chosen];
    }
}
