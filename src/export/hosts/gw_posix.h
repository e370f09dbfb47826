/* A host as a POSIX process: frames over UDP, events from standard input, and the log on standard output. */
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define REST 20 /* milliseconds without a step, after which a made-up plant does whatever it can */

typedef struct {
    struct sockaddr_storage socket;
    socklen_t size;
} gw_address;

static gw_host host;
static gw_address here, there[LINKS + 1];

static void refuse(const char *what, const char *why) {
    int link;
    fprintf(stderr, "host_%s: %s: %s\nusage: host_%s --listen ADDRESS:PORT", host_names[ME], what, why, host_names[ME]);
    for (link = 0; peers[link] >= 0; link++) fprintf(stderr, " --peer %s=ADDRESS:PORT", host_names[peers[link]]);
    fputs(" [--simulate SEED] [--set PIN=VALUE]...\n", stderr);
    exit(2);
}

static gw_address resolve(const char *text, int family) {
    const char *port = strrchr(text, ':');
    const size_t length = port ? (size_t)(port - text) : 0, bracket = text[0] == '[' && length > 2;
    struct addrinfo hints, *found;
    gw_address address;
    char name[256], *end;
    int error;
    if (length == 0 || length >= sizeof name || strtoul(port + 1, &end, 10) - 1 >= 65535 || *end) refuse(text, "an address is like 127.0.0.1:7001");
    memcpy(name, text + bracket, length - 2 * bracket);
    name[length - 2 * bracket] = 0;
    memset(&hints, 0, sizeof hints), memset(&address, 0, sizeof address);
    hints.ai_family = family, hints.ai_socktype = SOCK_DGRAM;
    if ((error = getaddrinfo(name, port + 1, &hints, &found)) != 0) refuse(text, gai_strerror(error));
    memcpy(&address.socket, found->ai_addr, address.size = found->ai_addrlen);
    freeaddrinfo(found);
    return address;
}

static bool is_same(const gw_address *a, const gw_address *b) {
    struct sockaddr_in four[2];
    struct sockaddr_in6 six[2];
    memcpy(&four[0], &a->socket, sizeof *four), memcpy(&four[1], &b->socket, sizeof *four);
    memcpy(&six[0], &a->socket, sizeof *six), memcpy(&six[1], &b->socket, sizeof *six);
    if (a->socket.ss_family != b->socket.ss_family) return false;
    if (a->socket.ss_family == AF_INET) return four[0].sin_port == four[1].sin_port && four[0].sin_addr.s_addr == four[1].sin_addr.s_addr;
    return six[0].sin6_port == six[1].sin6_port && !memcmp(&six[0].sin6_addr, &six[1].sin6_addr, sizeof six->sin6_addr);
}

/* Gives the seed, if there is one. */
static const char *read_arguments(int count, char **words) {
    const char *seed = NULL, *problem;
    int k, link, peer;
    for (k = 1; k + 1 < count; k += 2)
        if (!strcmp(words[k], "--listen")) here = resolve(words[k + 1], AF_UNSPEC);
    for (k = 1; k < count; k += 2) {
        const char *flag = words[k], *value = words[k + 1];
        if (!value) refuse(flag, "it is no flag, or lacks its value");
        if (!strcmp(flag, "--simulate")) {
            seed = value;
            if (!*seed || seed[strspn(seed, "0123456789")]) refuse(seed, "a seed is a whole number");
        } else if (!strcmp(flag, "--set")) {
            if ((problem = assign(&host, value)) != NULL) refuse(value, problem);
        } else if (!strcmp(flag, "--peer")) {
            /* A host that an arrow joins to this one may have nothing to say to it. */
            for (peer = 0; host_names[peer] && !(begins(value, host_names[peer]) && value[strlen(host_names[peer])] == '=');) peer++;
            if (!host_names[peer]) refuse(value, "it does not start with the name of a host and =");
            for (link = 0; peers[link] >= 0; link++)
                if (peers[link] == peer) there[link] = resolve(strchr(value, '=') + 1, here.socket.ss_family);
        } else if (strcmp(flag, "--listen")) {
            refuse(flag, "there is no such flag");
        }
    }
    for (link = 0; peers[link] >= 0; link++) {
        if (here.size == 0) refuse("--listen", "it is missing");
        if (there[link].size == 0) refuse(host_names[peers[link]], "its --peer is missing");
    }
    return seed;
}

static long long microseconds(clockid_t which) {
    struct timespec time;
    clock_gettime(which, &time);
    return time.tv_sec * 1000000LL + time.tv_nsec / 1000;
}

static char input[4096];
static size_t unread;

/* Obeys the next line. It waits while several events before it are getting through, or if it changes their choices. */
static bool take_line(void) {
    char line[sizeof input], *end = memchr(input, '\n', unread);
    if (!end || (host.queued > 4 && memchr(host.due, true, sizeof host.due))) return false;
    memcpy(line, input, (size_t)(end - input));
    line[end - input] = 0;
    if (host.queued > 0 && (strstr(line, "pick_") || strstr(line, "new_"))) return false;
    unread -= (size_t)(++end - input);
    memmove(input, end, unread);
    obey(&host, line);
    return true;
}

/* False at the end of the input. */
static bool read_input(void) {
    const ssize_t count = read(0, input + unread, sizeof input - 1 - unread);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) return true;
    unread += count > 0 ? (size_t)count : 0;
    if (count <= 0 || (unread == sizeof input - 1 && !memchr(input, '\n', unread))) input[unread++] = '\n';
    return count > 0;
}

int main(int count, char **words) {
    static uint8_t bytes[65536];
    struct pollfd sources[2] = {{-1, POLLIN, 0}, {-1, POLLIN, 0}};
    long long now = microseconds(CLOCK_MONOTONIC) / 1000, last_step = now, last_count = 0, strangers = 0, told = 0;
    bool is_reading, has_obeyed = false;
    const char *seed;
    int wire = -1, k, link;

    GW(init)(&host);
    seed = read_arguments(count, words);
    host.tell = tell;
    host.boot = (int32_t)((microseconds(CLOCK_REALTIME) + getpid()) % 65535 + 1);
    if (here.size > 0) {
        wire = sources[0].fd = socket(here.socket.ss_family, SOCK_DGRAM, 0);
        if (wire < 0 || bind(wire, (struct sockaddr *)&here.socket, here.size) || fcntl(wire, F_SETFL, O_NONBLOCK)) refuse("--listen", strerror(errno));
    }
    if (seed) begin_at_random(&host, strtoull(seed, NULL, 10));
    else GW(scan)(&host);

    for (is_reading = !seed;;) {
        const long long before = now;
        watch(&host);
        if (strangers + host.ignored != told && now - last_count >= 1000) {
            printf("{\"ignored\": %lld}\n", told = strangers + host.ignored);
            last_count = now;
        }
        /* The log is out before anything that depends on it. */
        if (fflush(stdout)) return 1;
        for (link = 0; peers[link] >= 0; link++) {
            const size_t size = GW(send)(&host, link, bytes);
            /* A frame that cannot go is a frame that is lost. */
            if (size > 0) (void)sendto(wire, bytes, size, 0, (struct sockaddr *)&there[link].socket, there[link].size);
        }

        sources[1].fd = is_reading && unread < sizeof input - 1 ? 0 : -1;
        if (poll(sources, 2, has_stepped || has_obeyed || memchr(input, '\n', host.queued ? 0 : unread) ? 0 : 2) < 0) continue;
        for (k = 0; sources[0].revents && k < 256; k++) {
            gw_address from = {.size = sizeof from.socket};
            const ssize_t size = recvfrom(wire, bytes, sizeof bytes, 0, (struct sockaddr *)&from.socket, &from.size);
            if (size < 0) break;
            for (link = 0; peers[link] >= 0 && !is_same(&from, &there[link]);) link++;
            if (peers[link] < 0) strangers++;
            else GW(receive)(&host, link, bytes, (size_t)size);
        }
        if (sources[1].revents) is_reading = read_input();

        now = microseconds(CLOCK_MONOTONIC) / 1000;
        host.cycle = (int32_t)(now - before < 1000000 ? now - before : 1000000);
        if (seed) make_up(&host, now - last_step >= REST);
        if (has_stepped || now - last_step >= REST) last_step = now;
        /* Between two lines comes a scan with the events low, so that the next has its edge. */
        for (k = 0; has_obeyed && labels[k].name; k++)
            if (labels[k].is_event && labels[k].pin >= 0) set_pin(&host, &pins[labels[k].pin], false);
        has_obeyed = !has_obeyed && take_line();
        has_stepped = false;
        GW(scan)(&host);
    }
}
