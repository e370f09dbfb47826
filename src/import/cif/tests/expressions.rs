//! What expressions are worth.

use super::*;
use crate::explicit::State;
use crate::model::System;

pub(super) const TABLES: &str = r#"
type Pair = tuple(int a; int b);
const int a = 1, N = 0;
const Pair P = (5, 6);
const list Pair L = [(1, 2), (3, 4)];
const dict(int: Pair) D = {-7: (7, 8), 2: P};
const real HALF = 0.5;
const string S = "a\"b";
plant def Clock(@doc("Its period.") alg real period; @doc("More.") alg Pair pair):
  alg int ticks = round(period / HALF) + pair[a];
  location: initial; marked ticks = size(S[1:] + "x") + D[2][a];
end
clock: Clock(1.5, P);
"#;

fn claiming(claim: &str) -> String {
    format!(
        "{TABLES} plant p: disc int[-9..9] n = -7; disc bool on = true; alg int solved; alg bool claim = {claim};
         location here: initial; marked claim; equation solved = 5; location there: equation solved = 6; end"
    )
}

#[test]
fn operators_mean_what_they_do_in_cif() {
    for claim in [
        "n div 2 = -3 and n mod 2 = -1 and -n div 2 = 3 and n div -2 = 3",
        "abs(n) = 7 and sign(n) = -1 and min(n, 1) = n and max(n, 1) = 1 and pow(n, 2) = 49",
        "1 - n - 2 = 6 and 2 * (n + 1) = -12 and 1 - (n - 2) = 10",
        "(n > 0 => false) and (n > 0 <=> false) and not (n > 0) = true",
        "if n > 0: 1 elif n < 0, n > -9: 2 else 3 end = 2 and if N > 0: 1 div N else 4 end = 4",
        "switch self: case here: true case there: false end",
        "n in {1, -7} and [3, 4][if n < 0: 1 else 0 end] = 4 and size([1, 2]) = 2",
        "solved = 5",
        "P[a] = 5 and P[1] = 6 and (5, 6)[a] = 6 and L[-1][a] = 3 and (<Pair>(8, 9))[a] = 8",
        "if on: P else L[0] end[a] = 5 and L[if on: 1 else 0 end][b] = 4 and pop(L)[0][a] = 1",
        "D[2] = P and n in D and not (3 in D) and {true: 1, false: 2}[on] = 1 and size(D) = 2",
        "D + {2: (0, 0)} = {2: (0, 0), -7: (7, 8)} and size(D - [2]) = 1 and empty(D - D) and D != {}",
        "size({1, 1, 2} or {3}) = 3 and ({1, 2} and {2, 3}) = {2} and {1, 2} - {1} sub {2}",
        "[1, 2] + [3] = [1, 2, 3] and [1, 2, 3][1:] = [2, 3] and [1, 2, 3][:-2] = [1] and del([1, 2], -1) = [1]",
        "floor(-3.5) = -4 and ceil(7 / 2) = 4 and round(-2.5) = -2 and sign(-HALF) = -1 and sign(0.0) = 0",
        "1 + 2 - HALF = 2.5 and sqrt(16.0) = 4.0 and pow(2, -1) = HALF and max(1, 1.5) > 1 and abs(-HALF) < 1",
        "round(log(1e3)) = 3 and scale(5, 0, 10, 0, 100) = 50.0 and <real>2 = 2.0",
        r#"size(S) = 3 and S[1] = "\"" and <int>(<string>12 + "3") = 123 and <bool>"true""#,
    ] {
        let system = System::new(&project(&claiming(claim))).unwrap();
        assert!(State::initial(&system).is_final(&system), "{claim}");
    }
}

#[test]
fn a_constant_without_a_value_is_refused() {
    let table = "
        D[n] = P                    | can be missing from the dictionary
        L[2] = P                    | outside the list
        sqrt(-1.0) > 0              | `sqrt` has no result
        floor(1e10) > 0             | too large
        size({n, 1}) = 2            | members are constant
        if on: 1.0 else 2.0 end > 0 | the state cannot choose a `real`
        [1] - [1] = []              | `-` cannot join
        <int>S = 1                  | can be cast
    ";
    for [claim, words] in rows(table) {
        let error = refusal(&claiming(claim));
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn the_values_of_an_enumeration_keep_their_names() {
    let text = "const Gear TOP = high; enum Gear = low, mid, high;
    plant p: controllable up; disc Gear gear; location: initial; marked; edge up do gear := high; end";
    let system = System::new(&project(text)).unwrap();
    assert_eq!(system.spell_value(0_usize.into(), 0), "low");
    let wait = crate::model::Wait::new("p", "p_up", "gear == 1");
    let waits = system.resolve_controller(&[], &[wait]).unwrap().waits;
    assert_eq!(system.spell_wait(&waits[0]).condition, "p.gear == mid");
}
