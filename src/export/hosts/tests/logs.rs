//! Merging logs that are true, false, cut or missing.

use super::*;

/// A worker's log, from the clocks of its steps: it starts and stops in turn.
fn log(side: &str, clocks: &[u64]) -> String {
    let state = |at| {
        format!("\"state\": {{\"{side}\": {{\"location\": \"{at}\", \"variables\": {{}}}}}}}}\n")
    };
    let turns = [("start", "busy"), ("stop", "idle")].into_iter().cycle();
    let mut log = format!("{{\"clock\": 0, {}", state("idle"));
    for (clock, (verb, at)) in clocks.iter().zip(turns) {
        let step = format!("\"by\": \"{side}\", \"step\": \"{verb}{}\"", &side[..1]);
        log += &format!("{{\"clock\": {clock}, {step}, {}", state(at));
    }
    log
}

fn outcome(logs: &[String]) -> (usize, End, String) {
    let replay = merged(&model("workers"), logs).unwrap();
    let steps = replay.run.map_or(0, |run| run.labels().len());
    (steps, replay.end, replay.notes.join(" "))
}

#[test]
fn true_logs_are_a_run_in_any_order() {
    let logs = [log("Right", &[3, 4]), log("Left", &[1, 2, 5])];
    assert_eq!(outcome(&logs), (5, End::Whole, String::new()));
}

#[test]
fn the_first_false_step_is_named() {
    let why = "step 2, `startR` (log, line 2): it gives way to stopL there";
    let doubt = "log ends before that step: was it copied while its host ran?";
    assert_eq!(
        outcome(&[log("Left", &[1]), log("Right", &[2])]),
        (1, End::False(why.into()), doubt.into())
    );
    for (old, new, why) in [
        ("\"busy\"", "\"idle\"", "does not lead to the state"),
        ("\"busy\"", "\"lazy\"", "no location `lazy`"),
        ("startL", "stopL", "Left does not offer it"),
        ("startL", "rest", "no such interaction"),
        ("\"idle\"", "\"busy\"", "no start of the model"),
    ] {
        // Even without the other's log.
        let (steps, end, _) = outcome(&[log("Left", &[1]).replacen(old, new, 1)]);
        assert!(
            steps == 0 && matches!(&end, End::False(words) if words.contains(why)),
            "{end:?}"
        );
    }
}

#[test]
fn a_cut_or_missing_log_gives_what_it_can() {
    let cut = log("Left", &[1, 2]);
    let (steps, end, notes) = outcome(&[cut[..cut.len() - 9].to_owned(), log("Right", &[3, 4])]);
    assert_eq!((steps, end), (4, End::Whole));
    assert!(
        notes.contains("ends in the middle of line 3") && notes.contains("1 step that no log"),
        "{notes}"
    );
    assert_eq!(
        outcome(&[log("Right", &[3, 4])]),
        (2, End::Whole, "There is no log of Left.".into())
    );
}

#[test]
fn damaged_logs_are_refused_by_line() {
    let error = |text: String| merged(&model("workers"), &[text]).err().unwrap();
    assert!(error(log("Left", &[1, 2]).replacen("\"by\"", "by", 1)).starts_with("log, line 2: "));
    assert!(error("hello".into()).contains("no log of a host"));
    let sample = log("Left", &[1, 2, 3]);
    for text in crate::testing::mutants::of(&[&sample], &["\"", "{", "-1", "null", "\n", "1e99"]) {
        _ = merged(&model("workers"), &[text]);
    }
}
