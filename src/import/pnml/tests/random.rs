//! Random nets with every kind of arc, against a token game of the test's own.

use std::collections::BTreeSet;

use super::*;

const KINDS: [&str; 5] = ["take", "put", "read", "inhibitor", "reset"];

struct Sample {
    start: Vec<u32>,
    /// 0 for none.
    capacities: Vec<u32>,
    /// Each transition's arcs: kind, place and weight.
    transitions: Vec<Vec<(&'static str, usize, u32)>>,
    has_units: bool,
}

impl Sample {
    /// Every other one is ordinary, and so is often one-safe.
    fn new(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let rich = seed % 2 == 1;
        let places = rng.usize(3..8);
        let heaviest = if rich { 3 } else { 1 };
        let transitions = (0..rng.usize(1..7)).map(|_| {
            let mut kinds = vec!["take"; rng.usize(usize::from(!rich)..3)];
            kinds.extend(vec!["put"; rng.usize(..3)]);
            kinds.extend(rng.bool().then(|| KINDS[rng.usize(..KINDS.len())]));
            let arc = |kind| {
                (
                    kind,
                    rng.usize(..places),
                    if rng.bool() { rng.u32(1..=heaviest) } else { 1 },
                )
            };
            kinds.into_iter().map(arc).collect()
        });
        Self {
            transitions: transitions.collect(),
            start: (0..places)
                .map(|_| rng.u32(..=heaviest) * rng.u32(..2))
                .collect(),
            capacities: (0..places)
                .map(|_| heaviest * u32::from(rng.usize(..4) == 0))
                .collect(),
            has_units: rng.bool(),
        }
    }

    fn text(&self) -> String {
        let mut body = String::new();
        for (p, (tokens, capacity)) in self.start.iter().zip(&self.capacities).enumerate() {
            body +=
                &format!("<place id='p{p}' initialMarking='{tokens}' capacity='{capacity}'/>\n");
        }
        for (t, arcs) in self.transitions.iter().enumerate() {
            body += &format!("<transition id='t{t}'/>\n");
            body.extend(arcs.iter().map(|&(kind, p, weight)| match kind {
                "take" => format!("<arc source='p{p}' target='t{t}' weight='{weight}'/>\n"),
                "put" => format!("<arc source='t{t}' target='p{p}' weight='{weight}'/>\n"),
                _ => {
                    format!("<arc source='p{p}' target='t{t}' weight='{weight}' type='{kind}'/>\n")
                }
            }));
        }
        let places: Vec<_> = (0..self.start.len()).map(|p| format!("p{p}")).collect();
        let pairs = places.chunks(2).filter(|_| self.has_units);
        let units = String::from_iter(pairs.map(|pair| format!(";{}", pair.join(" "))));
        net(&format!(";;{units}")).replace("</page>", &(body + "</page>"))
    }

    fn fire(&self, marking: &[u32], arcs: &[(&str, usize, u32)]) -> Option<Vec<u32>> {
        let mut next = marking.to_vec();
        for phase in ["read", "inhibitor", "take", "reset", "put"] {
            for &(_, place, weight) in arcs.iter().filter(|arc| arc.0 == phase) {
                match phase {
                    "read" => (next[place] >= weight).then_some(())?,
                    "inhibitor" => (next[place] < weight).then_some(())?,
                    "take" => next[place] = next[place].checked_sub(weight)?,
                    "reset" => next[place] = 0,
                    _ => next[place] += weight,
                }
            }
        }
        let fits = next
            .iter()
            .zip(&self.capacities)
            .all(|(tokens, capacity)| *capacity == 0 || tokens <= capacity);
        fits.then_some(next)
    }

    /// The numbers of markings and of firings; `None` if a place outgrows anything that so small a net can bound.
    fn play(&self) -> Option<(usize, usize)> {
        let mut seen = BTreeSet::from([self.start.clone()]);
        let mut pending = vec![self.start.clone()];
        let mut firings = 0;
        while let Some(marking) = pending.pop() {
            for next in self
                .transitions
                .iter()
                .filter_map(|arcs| self.fire(&marking, arcs))
            {
                next.iter().all(|&tokens| tokens < 200).then_some(())?;
                firings += 1;
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        Some((seen.len(), firings))
    }
}

/// Holds the import, with this much effort for listing markings, against the token game.
fn agrees(seeds: u64, effort: usize) {
    let mut with_counters = 0;
    let mut unbounded = 0;
    for seed in 0..seeds {
        let sample = Sample::new(seed);
        let text = sample.text();
        let net = read::read(&text, &mut Vec::new()).unwrap();
        let parts = || bounds::prove(&net, effort, &Control::default(), &mut Vec::new());
        let Some(expected) = sample.play() else {
            // With inhibitor or reset arcs, a net can grow without any run that repeats.
            if !text.contains("inhibitor") && !text.contains("reset") {
                let refusal = parts().unwrap_err().message;
                assert!(refusal.contains("unbounded"), "{refusal} {text}");
                unbounded += 1;
            }
            continue;
        };
        let parts = parts().expect(&text);
        let project = convert::convert(&net, &parts, &mut Vec::new()).project;
        let space = space(&project);
        assert_eq!(
            (space.states.len(), space.moves.iter().map(Vec::len).sum()),
            expected,
            "{text}"
        );
        with_counters += u64::from(expected.0 > 3 && parts.iter().any(|part| part.most() > 1));
    }
    assert!(
        with_counters.min(unbounded) > seeds / 40,
        "{with_counters} {unbounded}"
    );
}

#[test]
fn nets_behave_like_the_token_game_or_are_unbounded() {
    agrees(1500, 1_000_000);
}

#[test]
fn so_they_do_when_structure_and_symbolic_proofs_must_find_the_bounds() {
    agrees(1000, 0);
}
