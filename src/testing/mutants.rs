//! Damaged copies of sample texts, for fuzzing the readers.

/// How many mutants a test tries. `GIVEWAY_FUZZ` sets more for a longer hunt.
pub(crate) fn rounds() -> u64 {
    std::env::var("GIVEWAY_FUZZ").map_or(1500, |rounds| rounds.parse().unwrap())
}

/// Samples with a few short pieces cut, repeated or replaced by one of the `splinters`.
pub(crate) fn of(samples: &[&str], splinters: &[&str]) -> impl Iterator<Item = String> {
    (0..rounds()).map(move |seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = samples[rng.usize(..samples.len())].to_owned();
        for _ in 0..rng.usize(1..4) {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.floor_char_boundary(start + rng.usize(..12));
            let piece = [
                String::new(),
                text[start..end].repeat(2),
                splinters[rng.usize(..splinters.len())].to_owned(),
            ];
            text.replace_range(start..end, &piece[rng.usize(..3)]);
        }
        text
    })
}
