/* Between network.pml and the nodes. The last node is the whole model on one host, and judges the others' steps. */
#include "nodes.h"
#include <stdarg.h>

#define MODEL (MOST_NODES - 1)
#define BUCKETS (1 << 23)

node nodes[MOST_NODES];
int search_steps;
static char said[1 << 14];
static int speaker, last_log;

void logged(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format), vsnprintf(said + strlen(said), sizeof said - strlen(said), format, arguments), va_end(arguments);
}

/* Equal bytes get equal numbers, from 1. */
static struct { size_t size; void *bytes; int results[2]; } known[BUCKETS];
static int known_count;

static int number(const void *bytes, size_t size) {
    uint64_t hash = 0, word;
    size_t k;
    for (k = 0; k < size; k += 8) word = 0, memcpy(&word, (const char *)bytes + k, size - k < 8 ? size - k : 8), hash = (hash ^ hash >> 29 ^ word) * 0x9e3779b97f4a7c15u;
    for (k = hash >> 41; k == 0 || (known[k].bytes && (known[k].size != size || memcmp(known[k].bytes, bytes, size)));) k = (k + 1) % BUCKETS;
    if (!known[k].bytes) known[k].size = size, known[k].bytes = memcpy(malloc(size), bytes, size), known_count++;
    assert(known_count < BUCKETS / 8 * 7);
    return (int)k;
}

/* Where the results of a call with these numbers are kept. They are 0 the first time. */
static int *memo(char function, int a, int b, int c, int d) { return known[number((int[]){function, a, b, c, d}, 5 * sizeof a)].results; }

static const node *load(int host, int state) { return memcpy(nodes[host].host, known[state].bytes, nodes[host].size), &nodes[host]; }
static int save(const node *n) { return n->forget(0, 0, 0), number(n->host, n->size); }

/* Links are numbered by their senders, then as each of those numbers them. */
static int own_link;
int search_from(int link) {
    int host = 0;
    for (own_link = 0;; link--, own_link++) {
        while (nodes[host].peers[own_link] < 0) host++, own_link = 0;
        if (link == 0) return host;
    }
}
int search_to(int link) {
    const int from = search_from(link);
    return nodes[from].peers[own_link];
}

int search_start(int host) {
    const node *n = &nodes[host < 0 ? MODEL : host];
    n->init(1, 0);
    return save(n);
}

int search_scan(int host, int state, int age, int links_up, int rests) {
    int *results = memo('s', speaker = host, state, age, 3 * links_up + rests);
    if (!results[0]) {
        const node *n = load(host, state);
        said[0] = 0;
        n->forget(age, (unsigned)links_up, rests), n->scan(0, NONE);
        results[0] = save(n), results[1] = said[0] ? number(said, strlen(said) + 1) : 0;
    }
    last_log = results[1];
    return results[0];
}

/* The model after the steps that the last scan has decided, or -1 if its log does not fit the model. */
static int judged(int model) {
    char lines[sizeof said], *line, *part, *end, by[64], label[64];
    const node *judge = load(MODEL, model);
    for (line = strtok(strcpy(lines, known[last_log].bytes), "\n"); line; line = strtok(NULL, "\n")) {
        if (sscanf(line, "{\"clock\": %*d, \"by\": \"%63[^\"]\", \"step\": \"%63[^\"]", by, label) != 2) continue;
        const bool decides = !strcmp(by, nodes[speaker].name);
        said[0] = 0, search_steps += decides;
        if (judge->take(decides ? label : "") != decides) return -1;
        for (part = strstr(line, "\"state\": {") + 10; (end = strstr(part, "}}")) != NULL && *part == '"'; part = end + 4) {
            end[2] = 0;
            if (!strstr(said, part)) return -1;
        }
    }
    return save(judge);
}

int search_judge(int model) {
    int *results = memo('j', speaker, model, last_log, 0);
    search_steps = 0;
    if (!results[0]) results[0] = last_log ? judged(model) : model, results[1] = search_steps;
    search_steps = results[1];
    return results[0];
}

int search_frame(int link, int state) {
    uint8_t bytes[MOST_BYTES];
    int *results = memo('f', link, state, 0, 0);
    if (!results[0]) {
        const node *n = load(search_from(link), state);
        results[0] = number(bytes, n->frame(own_link, bytes));
    }
    return results[0];
}

/* Serial numbers lie on both sides of the wrap. */
static void deliver(int link, int frame, int64_t serial) {
    uint8_t bytes[MOST_BYTES];
    const int to = search_to(link), from = search_from(link);
    const size_t size = known[frame].size;
    int k;
    memcpy(bytes, known[frame].bytes, size);
    for (k = 0; k < 6; k++) bytes[18 + k] = (uint8_t)(serial >> 8 * (k ^ 1));
    seal(bytes, size);
    if (nodes[to].receive(link_to(to, from), bytes, size)) abort();
}

int search_deliver(int link, int state, int frame, int overtaken) {
    int *results = memo('d', link, state, frame, overtaken);
    if (!results[0]) {
        const node *n = load(search_to(link), state);
        deliver(link, frame, 1), deliver(link, frame, 1);
        if (overtaken) deliver(link, overtaken, CIRCLE - 1);
        results[0] = save(n);
    }
    return results[0];
}
