/* What a host's program does that needs only the C library: its log, its pins by name, and a made-up plant. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct {
    const char *name;
    size_t offset, size;
    long long low, high;
} gw_pin;

/* When a made-up plant lets an interaction happen. */
typedef enum { NEVER, ALWAYS, SOON, SLOWLY } gw_whim;

typedef struct {
    const char *name;
    bool is_event;
    int pin; /* its ev_ or want_, or -1 */
    gw_whim whim;
    int participants; /* where they begin */
} gw_label;

/* Each list ends with an item that is none, since C has no empty array. */
#define PIN(name, low, high) {#name, offsetof(gw_host, name), sizeof(((gw_host *)0)->name), low, high}
static const gw_pin pins[] = {PINS {NULL, 0, 0, 0, 0}};
static const gw_label labels[] = {LABELS {NULL, false, -1, NEVER, 0}};
static const int participants[] = {PARTICIPANTS -1};
static const int peers[] = {PEERS -1};
static const char *const host_names[] = {$HOSTS NULL};
static const char *const fault_words[] = {
    "",
    $FAULTS};

static bool has_stepped;
static uint64_t dice;

static void print_component(const gw_host *h, int component);
static void say(const char *text) { fputs(text, stdout); }
#define say_truth(value) say((value) ? "true" : "false")
#define say_number(value) printf("%lld", (long long)(value))

/* In the log, and for whoever watches. `name` is the user's, so it is escaped. */
static void complain(const char *name, const char *words) {
    const char *c;
    say("{\"problem\": \"");
    for (c = name; *c; c++) printf(*c == '"' || *c == '\\' || (unsigned char)*c < ' ' ? "\\u%04x" : "%c", *c);
    printf(": %s\"}\n", words);
    fprintf(stderr, "host_%s: %s: %s\n", host_names[ME], name, words);
}

static void tell(gw_host *h, gw_news news, int32_t label, int64_t clock, int32_t leader) {
    int k;
    if (news == GW_BEGAN && h->halted == 0) {
        say("{\"clock\": 0, \"state\": {");
        for (k = 0; k < COMPONENTS; k++) say(k > 0 ? ", " : ""), print_component(h, k);
        say("}}\n");
    } else if (news == GW_STEPPED) {
        const int first = labels[label].participants;
        printf("{\"clock\": %lld, \"by\": \"%s\", \"step\": \"%s\", \"state\": {", (long long)clock, host_names[leader], labels[label].name);
        for (k = first; participants[k] >= 0; k++) say(k > first ? ", " : ""), print_component(h, participants[k]);
        say("}}\n");
        has_stepped = true;
    } else if (news != GW_BEGAN) {
        complain(labels[label].name, fault_words[news == GW_DISALLOWED ? GW_UNEXPECTED : GW_OVERRUN]);
    }
}

/* Says what has changed about the host and its links. */
static void watch(const gw_host *h) {
    static int32_t halted, lost[LINKS + 1];
    static bool up[LINKS + 1];
    int link;
    if (h->halted != halted) complain(host_names[ME], fault_words[halted = h->halted]);
    for (link = 0; peers[link] >= 0; link++) {
        const char *peer = host_names[peers[link]];
        if (h->lost[link] != lost[link] && h->lost[link] != 0) complain(peer, fault_words[h->lost[link]]);
        else if (up[link] && !h->up[link] && h->lost[link] == 0) complain(peer, "The link is silent. What needs it waits.");
        else if (!up[link] && h->up[link]) fprintf(stderr, "host_%s: %s: The link is up.\n", host_names[ME], peer);
        lost[link] = h->lost[link], up[link] = h->up[link];
    }
}

static void set_pin(gw_host *h, const gw_pin *pin, long long value) {
    void *place = (char *)h + pin->offset;
    if (pin->size == sizeof(bool)) *(bool *)place = value != 0;
    else if (pin->size == sizeof(int32_t)) *(int32_t *)place = (int32_t)value;
    else *(int64_t *)place = value;
}

static bool begins(const char *text, const char *prefix) { return strncmp(text, prefix, strlen(prefix)) == 0; }

/* Obeys PIN=VALUE, or says why not. */
static const char *assign(gw_host *h, const char *word) {
    const char *text = strchr(word, '=');
    const gw_pin *pin = pins;
    char *end = NULL;
    long long value;
    if (!text) return "A pin is set by PIN=VALUE.";
    while (pin->name && !(begins(word, pin->name) && word + strlen(pin->name) == text)) pin++;
    if (!pin->name) return "This host has no such pin.";
    text++, errno = 0;
    value = !strcmp(text, "true") ? 1 : !strcmp(text, "false") ? 0 : strtoll(text, &end, 10);
    if (errno || end == text || (end && *end) || value < pin->low || value > pin->high) return "The pin cannot have that value.";
    set_pin(h, pin, value);
    return NULL;
}

/* Obeys a line of input: each word is an event or sets a pin. The caller lowers the events after the scan. */
static void obey(gw_host *h, char *line) {
    char *word;
    for (word = strtok(line, " \t\r"); word; word = strtok(NULL, " \t\r")) {
        const gw_label *label = labels;
        const char *problem = NULL;
        while (label->name && strcmp(label->name, word)) label++;
        if (strchr(word, '=')) problem = assign(h, word);
        else if (!label->name) problem = "This host takes part in no such interaction.";
        else if (!label->is_event) problem = "It is a command, so the plant cannot report it.";
        else if (label->pin < 0) problem = "It is the change of an input, so set the input's pin.";
        else set_pin(h, &pins[label->pin], true);
        if (problem) complain(word, problem);
    }
}

/* SplitMix64, by Steele, Lea and Flood. */
static uint64_t roll(uint64_t sides) {
    uint64_t z = dice += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return (z ^ z >> 31) % sides;
}

/* Gives each pin with this prefix a new value, once in `odds`. */
static void shake(gw_host *h, const char *prefix, int odds) {
    const gw_pin *pin;
    for (pin = pins; pin->name; pin++)
        if (begins(pin->name, prefix) && roll((uint64_t)odds) == 0)
            set_pin(h, pin, pin->low + (long long)roll((uint64_t)(pin->high - pin->low) + 1));
}

/* Makes up the plant for the next scan. The longer nothing has happened, the more may. */
static void make_up(gw_host *h, bool has_rested) {
    int k;
    for (k = 0; labels[k].name; k++) {
        const gw_whim whim = labels[k].whim;
        bool may = true;
        if (whim == NEVER || (whim == SLOWLY && !has_stepped && !has_rested)) continue;
        if (whim != ALWAYS && has_stepped) may = roll(2) == 0;
        if (labels[k].is_event) h->wanted[k] = may;
        else set_pin(h, &pins[labels[k].pin], may);
    }
    shake(h, "pick_", 1), shake(h, "new_", 1);
    if (has_stepped || has_rested) shake(h, "in_", 8);
}

/* The first scan, from a start that the seed chooses. */
static void begin_at_random(gw_host *h, uint64_t seed) {
    const gw_host blank = *h;
    int tries = 0;
    dice = seed * COUNT(host_names) + ME;
    do {
        *h = blank;
        if (tries++ < 1000) shake(h, "start_", 1), shake(h, "new_", 1), shake(h, "in_", 1);
        has_stepped = true;
        GW(scan)(h);
    } while (h->halted == GW_BAD_START && tries <= 1000);
}
