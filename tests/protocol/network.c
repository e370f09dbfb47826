/* Runs the nodes in a seeded network, a millisecond at a time: `network SCENARIO SEED`.
 *
 * Hosts scan at uneven rates and freeze for a while; frames are delayed, lost, repeated, damaged and misdirected.
 * Then comes a calm. Each line of the output is a node's number and a line of its log, or "calm" once that has
 * lasted long enough for every host to be heard again. The scenarios:
 *
 *   storm     just that, with every counter about to wrap
 *   events    the plant reports events at random, whether the model allows them or not
 *   restart   one host restarts, and is logged as node 99 from then on
 *   death     the last host stops for good
 *   forge     frames are changed and sealed again, so that they get past the checksum
 */
#include "nodes.h"
#include <stdarg.h>

#define STORM 6000
#define CALM 3000
#define FLIGHTS 512

node nodes[MOST_NODES];
static struct { int from, to, due; size_t size; uint8_t bytes[MOST_BYTES]; } flights[FLIGHTS], flight;
static uint64_t dice;
static int speaker;

static unsigned roll(unsigned sides) { return (unsigned)((dice = dice * 6364136223846793005u + 1442695040888963407u) >> 33) % sides; }

void logged(const char *format, ...) {
    static char line[1 << 16];
    va_list arguments;
    va_start(arguments, format), vsnprintf(line + strlen(line), sizeof line - strlen(line), format, arguments), va_end(arguments);
    if (strchr(line, '\n')) printf("%d %s", speaker, line), line[0] = 0;
}

static void deliver(bool is_stormy, bool forges) {
    const node *to = &nodes[flight.to];
    int link = link_to(flight.to, flight.from), k;
    const unsigned harm = is_stormy ? roll(40) : 99;
    bool is_bad = true;
    if (harm == 0) flight.bytes[roll((unsigned)flight.size)] ^= (uint8_t)(1 << roll(8));
    else if (harm == 1) flight.size = roll((unsigned)flight.size);
    else if (harm == 2) flight.size += 1 + roll(MOST_BYTES - (unsigned)flight.size - 1);
    else if (harm == 3 && link > 0) link--;
    else is_bad = false;
    if (forges && !is_bad) {
        /* The clock and the body. The words before them only get a host stopped. */
        for (k = (int)roll(4); k > 0; k--) flight.bytes[30 + roll((unsigned)flight.size - 34)] = (uint8_t)(roll(2) ? roll(256) : roll(32));
        seal(flight.bytes, flight.size);
    }
    if (to->receive(link, flight.bytes, flight.size) != is_bad) puts("a frame was misjudged"), exit(1);
}

int main(int count, char **words) {
    const char *scenario = words[1];
    const uint64_t seed = strtoull(words[count - 1], NULL, 10);
    const bool restarts = !strcmp(scenario, "restart"), forges = !strcmp(scenario, "forge");
    const plant events = strcmp(scenario, "events") ? MADE_UP : AT_RANDOM;
    int hosts = 0, now, k, link, copies, reborn = -1, thaw[MOST_NODES] = {0}, last[MOST_NODES] = {0}, pace[MOST_NODES];
    dice = seed;
    for (; nodes[hosts].host; hosts++) {
        pace[speaker = hosts] = 1 + (int)roll(6);
        nodes[hosts].init(1, strcmp(scenario, "storm") ? 0 : CIRCLE - 150), nodes[hosts].begin(seed);
    }
    for (now = 1; now < STORM + CALM; now++) {
        const bool is_stormy = now < STORM;
        if (now == STORM + CALM / 2) puts("calm");
        if (restarts && now == STORM / 2) {
            for (k = (int)roll((unsigned)hosts), reborn = k; nodes[reborn].peers[0] < 0 && (reborn = (reborn + 1) % hosts) != k;) {}
            /* A PLC need not have a number that tells one run from the next. */
            speaker = 99, nodes[reborn].init(1 + (int)(seed % 2), 0), nodes[reborn].begin(seed);
        }
        if (!strcmp(scenario, "death") && now == STORM / 2) thaw[hosts - 1] = STORM + CALM;
        for (k = 0; k < FLIGHTS; k++)
            if (flights[k].due == now && now >= thaw[flights[k].to]) flight = flights[k], deliver(is_stormy, forges);
        for (k = 0; k < hosts; k++) {
            if (now > 1000 && is_stormy && now >= thaw[k] && roll(3000) == 0) thaw[k] = now + (int)roll(1200);
            if (now < thaw[k] || roll((unsigned)pace[k]) != 0) continue;
            speaker = k == reborn ? 99 : k;
            nodes[k].scan(now - last[k], events);
            last[k] = now;
            for (link = 0; nodes[k].peers[link] >= 0; link++) {
                flight.from = k, flight.to = nodes[k].peers[link], flight.size = nodes[k].send(link, flight.bytes);
                for (copies = flight.size == 0 ? 0 : is_stormy ? (roll(4) > 0) + (roll(4) == 0) : 1; copies > 0; copies--) {
                    flight.due = now + 1 + (int)(is_stormy && roll(4) == 0 ? roll(roll(10) ? 20 : 400) : 0);
                    flights[roll(FLIGHTS)] = flight;
                }
            }
        }
    }
    for (k = 0; events == AT_RANDOM && k < hosts; k++)
        if (nodes[k].unaccounted() != 0) puts("an event was dropped in silence"), exit(1);
    return 0;
}
