/* The protocol by which hosts agree on steps. Each core_NAME.c includes it after its own sizes and tables. */

/* A model may have conditions that are always true. */
#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wtautological-compare"
#endif
#define gw_count(truth) ((gw_number)(truth))

/* Serial numbers and the clock have 48 bits, and wrap: a number is after the half of the circle behind it. */
#define GW_CIRCLE ((int64_t)1 << 48)
static int64_t gw_next(int64_t a) { return (a + 1) % GW_CIRCLE; }
static bool gw_after(int64_t a, int64_t b) { return (b - a + GW_CIRCLE) % GW_CIRCLE > GW_CIRCLE / 2; }
static bool gw_older(int64_t a, int32_t host_a, int64_t b, int32_t host_b) { return gw_after(b, a) || (a == b && host_a < host_b); }
static int64_t gw_join(int32_t low, int32_t middle, int32_t high) { return low + ((int64_t)middle << 16) + ((int64_t)high << 32); }
static int32_t gw_part(int64_t a, int32_t k) { return (int32_t)(a >> 16 * k & 0xffff); }

static int32_t gw_seal(int32_t a, int32_t b, int32_t c, int32_t d) { return (1 + a + 3 * b + 5 * c + 7 * d) % 65521; }
static uint64_t gw_union(uint64_t a, uint64_t b) { return a | b; }
static bool gw_clash(uint64_t reads_a, uint64_t writes_a, uint64_t reads_b, uint64_t writes_b) {
    return ((writes_a & reads_b) | (writes_b & reads_a)) != 0;
}

$PROTOCOL

void GW(init)(gw_host *h) {
    unsigned char *byte = (unsigned char *)h;
    while (byte < (unsigned char *)(h + 1)) *byte++ = 0;
    h->tell = NULL;
    gw_first_values(h);
}

void GW(scan)(gw_host *h) {
    gw_scratch s = {0};
    gw_scan(h, &s);
}

/* A word goes as its high byte, then its low byte. */
void GW(receive)(gw_host *h, int link, const uint8_t *bytes, size_t count) {
    gw_scratch s = {0};
    if (link < 0 || link >= LINKS) return;
    /* Of a frame that cannot be whole, the header still tells whether it is another model's. */
    if (count / 2 > FRAME_WORDS || (count % 2 != 0 && count / 2 > HEADER + 2)) count = 2 * (HEADER + 2);
    s.link = link;
    s.size = (int32_t)(count / 2);
    for (s.k = 0; s.k < s.size; s.k++) h->frame[s.k] = (int32_t)bytes[2 * s.k] * 256 + bytes[2 * s.k + 1];
    gw_receive(h, &s);
}

size_t GW(send)(gw_host *h, int link, uint8_t bytes[2 * FRAME_WORDS]) {
    gw_scratch s = {0};
    if (link < 0 || link >= LINKS) return 0;
    s.link = link;
    gw_pace(h, &s);
    if (!s.ready) return 0;
    gw_send(h, &s);
    for (s.k = 0; s.k < s.size; s.k++) {
        bytes[2 * s.k] = (uint8_t)(h->frame[s.k] / 256);
        bytes[2 * s.k + 1] = (uint8_t)(h->frame[s.k] % 256);
    }
    return 2 * (size_t)s.size;
}
