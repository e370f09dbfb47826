/* One host as a node; see nodes.h. */
#ifndef NODE
#define NODE ME
#endif
#ifndef OUTPUTS
#define OUTPUTS
#endif
#define WIPE(member) memset(&host.member, 0, sizeof host.member);

static gw_host host;
static int64_t clock_base;
static long reported, rested;

static void told(gw_host *h, gw_news news, int32_t label, int64_t clock, int32_t leader) {
    reported -= news != GW_BEGAN && leader == ME && labels[label].is_event && labels[label].pin >= 0;
    tell(h, news, label, (clock - clock_base + CIRCLE) % CIRCLE, leader);
}

static void init(int32_t boot, int64_t base) {
    int k;
    GW(init)(&host);
    host.tell = told, host.boot = boot, host.clock = clock_base = base, reported = 0;
    for (k = 0; k < LINKS; k++) host.sent[k] = host.got[k] = host.echoed[k] = base;
    for (k = 0; k < COUNT(host.ticket); k++) host.ticket[k] = base;
}

static void begin(uint64_t seed) { begin_at_random(&host, seed); }

static void scan(int32_t cycle, plant events) {
    int k;
    rested = has_stepped ? 0 : rested + cycle;
    if (events == MADE_UP) make_up(&host, rested >= 20);
    for (k = 0; events == AT_RANDOM && labels[k].name; k++) {
        bool *pin = labels[k].is_event && labels[k].pin >= 0 ? (bool *)((char *)&host + pins[labels[k].pin].offset) : NULL;
        if (pin && host.halted == 0) reported += *pin = !*pin && roll(40) == 0;
    }
    has_stepped = false, host.cycle = cycle;
    GW(scan)(&host);
    if (events != NONE) watch(&host);
}

static bool receive(int link, const uint8_t *bytes, size_t count) {
    const int32_t before = host.ignored;
    GW(receive)(&host, link, bytes, count);
    return host.ignored != before;
}

static size_t send(int link, uint8_t *bytes) { return GW(send)(&host, link, bytes); }

static long unaccounted(void) {
    long left = reported;
    int k;
    for (k = 0; k < host.queued; k++) left -= labels[host.queue[k]].pin >= 0;
    return left;
}

static void forget(int age, unsigned links_up, int rests) {
    int k;
    host.clock = host.subject = host.cycle = 0;
    /* Each scan works these out anew. OUTPUTS are the pins that only show them. */
    WIPE(frame) WIPE(up) WIPE(fired) WIPE(hint) WIPE(allowed) WIPE(job_stalled) OUTPUTS
    for (k = 0; k < COUNT(host.ticket); k++) host.ticket[k] = age;
    for (k = 0; k < COUNT(host.job_phase); k++)
        if (host.job_phase[k] == 0) host.job_stamp[k] = host.job_role[k] = host.job_order[k] = host.job_wounded[k] = 0;
    for (k = 0; labels[k].name; k++) {
        const bool is_local = labels[k].whim == SOON || labels[k].whim == SLOWLY;
        host.wanted[k] = is_local ? rests < 1 : rests < 2 && (!labels[k].is_event || labels[k].whim != NEVER);
        if (!labels[k].is_event) set_pin(&host, &pins[labels[k].pin], host.wanted[k]);
    }
    for (k = 0; k < LINKS; k++) host.got[k] = host.hurry[k] = 0, host.peer_boot[k] = 1, host.credit[k] = links_up >> k & 1;
}

static size_t frame(int link, uint8_t *bytes) {
    gw_host copy = host;
    copy.hurry[link] = true;
    return GW(send)(&copy, link, bytes);
}

static bool take(const char *label) {
    int k;
    for (k = 0; labels[k].name; k++) {
        host.wanted[k] = !strcmp(labels[k].name, label);
        if (!labels[k].is_event) set_pin(&host, &pins[labels[k].pin], host.wanted[k]);
    }
    host.tell = NULL, host.started = true;
    GW(scan)(&host);
    for (k = 0; k < COMPONENTS; k++) print_component(&host, k);
    for (k = 0; labels[k].name && !host.fired[k];) k++;
    return labels[k].name != NULL;
}

__attribute__((constructor)) static void join(void) {
    const node self = {host_names[ME], &host, sizeof host, peers, init, begin, scan, receive, send, unaccounted, forget, frame, take};
    (void)obey;
    nodes[NODE] = self;
}
