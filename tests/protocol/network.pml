/* The protocol under every order of scans and deliveries, for Spin. `check` runs it.
 *
 * The hosts are the exported C cores themselves (model-driven verification, after Holzmann and Joshi), and search.c
 * stands between: it gives each state of a core, and each frame, a number.
 *
 *   HOSTS, LINKS   how many hosts, and links in one direction
 *   DEPTH          frames under way on a link, beside the one that its sender would send now
 *   DOUBTS         if 1, any scan may take any links for silent
 *   AGES           if 2, any attempt may be older or younger than another; if 1, ages go by the hosts' order
 *   RESTS          in any scan the plant may want no local step; if 2, also no step at all
 *   LIVE           Spin looks for a fair cycle without a step though all is wanted: a deadlock or a livelock of the protocol
 */
c_decl {
    extern int search_start(int host), search_scan(int host, int state, int age, int links_up, int rests);
    extern int search_judge(int model), search_frame(int link, int state);
    extern int search_deliver(int link, int state, int frame, int overtaken);
    extern int search_from(int link), search_to(int link), search_steps;
}

int core[HOSTS];
int model;                      /* the same model on one host, after the steps decided so far */
int flying[LINKS * DEPTH + 1];  /* for each link, the oldest first; 0 is none */

proctype host(byte me) {
    byte age, up, rests;
    bool stepped;
end:
    do
    :: atomic {
        if :: age = 0 :: AGES > 1 -> age = 1 fi;
        /* Otherwise a local step would follow in the same scan, and no other host would see the state between. */
        if :: rests = 0 :: rests = 1 :: RESTS > 1 -> rests = 2 fi;
        up = 255;
        if :: skip :: DOUBTS -> up = 254 :: DOUBTS && HOSTS > 2 -> up = 253 :: DOUBTS && HOSTS > 2 -> up = 252 fi;
        c_code {
            now.core[Phost->me] = search_scan(Phost->me, now.core[Phost->me], Phost->age, Phost->up, Phost->rests);
            now.model = search_judge(now.model);
            Phost->stepped = search_steps > 0 || Phost->rests;
        };
        /* Each step is one of the controlled model, and each host's share of it ends where the model's does. */
        assert(model >= 0);
        age = 0; up = 0; rests = 0;
#ifndef LIVE
        stepped = false
#endif
    }
#ifdef LIVE
    ; if
    :: stepped -> progress: stepped = false
    :: else
    fi
#endif
    od
}

/* A frame that is never delivered is lost. Each delivery is repeated, and followed by the frame that it overtook. */
proctype wire(byte link) {
    byte k;
end:
    do
    :: atomic {
        if :: k = 0 :: DEPTH > 0 -> k = 1 :: DEPTH > 1 -> k = 2 fi;
        c_code {
            int link = Pwire->link, *queue = now.flying + link * DEPTH, k = Pwire->k, *to = &now.core[search_to(link)];
            int frame = k < DEPTH && queue[k] ? queue[k] : search_frame(link, now.core[search_from(link)]);
            *to = search_deliver(link, *to, frame, k > 0 ? queue[0] : 0);
            for (k = 0; k < DEPTH; k++) queue[k] = k + Pwire->k + 1 < DEPTH ? queue[k + Pwire->k + 1] : 0;
        };
        k = 0
    }
#ifndef LIVE
    :: DEPTH > 0 -> c_code {
            int link = Pwire->link, *queue = now.flying + link * DEPTH, k = 0;
            while (k < DEPTH - 1 && queue[k]) k++;
            queue[k] = search_frame(link, now.core[search_from(link)]);
        }
#endif
    od
}

init {
    byte k;
    atomic {
        c_code { for (int k = 0; k < HOSTS; k++) now.core[k] = search_start(k); now.model = search_start(-1); };
        for (k : 0 .. HOSTS - 1) { run host(k) }
        for (k : 0 .. LINKS - 1) { run wire(k) }
    }
}
