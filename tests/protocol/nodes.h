/* Exported hosts as nodes of one process. Each host_NAME.c is compiled with this in front, which catches its log,
 * and with node.h in place of gw_posix.h. */
#define _POSIX_C_SOURCE 200809L
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CIRCLE ((int64_t)1 << 48)
#define MOST_NODES 16
#define MOST_BYTES 1024

typedef enum { MADE_UP, AT_RANDOM, NONE } plant;

typedef struct {
    const char *name;
    void *host;
    size_t size;
    const int *peers;
    /* Every counter starts at `base`. */
    void (*init)(int32_t boot, int64_t base);
    void (*begin)(uint64_t seed);
    void (*scan)(int32_t cycle, plant events);
    /* Whether the frame was ignored. */
    bool (*receive)(int link, const uint8_t *bytes, size_t count);
    size_t (*send)(int link, uint8_t *bytes);
    /* Events that were reported, less those that fired, were refused aloud or still wait. */
    long (*unaccounted)(void);
    /* For a search: forgets all counters, and sets the age of its attempts, which links are up, and what rests: 1 local steps, 2 all. */
    void (*forget)(int age, unsigned links_up, int rests);
    /* For a search: its present frame, whether it is due or not. */
    size_t (*frame)(int link, uint8_t *bytes);
    /* As the model: takes just this step if it is enabled, and logs the whole state. */
    bool (*take)(const char *label);
} node;

extern node nodes[MOST_NODES];

static inline int link_to(int from, int to) {
    int link = 0;
    while (nodes[from].peers[link] != to) link++;
    return link;
}

/* Gives a frame that has been changed its right checksum. */
static inline void seal(uint8_t *bytes, size_t size) {
    long a = 1, b = 1;
    size_t k;
    for (k = 0; k + 4 < size; k += 2) {
        const long word = bytes[k] * 256 + bytes[k + 1];
        a = (a * 30011 + word) % 65521, b = (b * 16411 + word) % 65519;
    }
    bytes[k] = (uint8_t)(a >> 8), bytes[k + 1] = (uint8_t)a, bytes[k + 2] = (uint8_t)(b >> 8), bytes[k + 3] = (uint8_t)b;
}

void logged(const char *format, ...);
#ifdef CATCH_LOG
#define printf logged
#define fputs(text, file) logged("%s", text)
#define fprintf(...) ((void)0)
#endif
