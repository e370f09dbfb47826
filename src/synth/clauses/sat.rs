//! The SAT crate behind a meter. No other file names it.
//!
//! Ceilings are Sinz's sequential counter (2005), which can take in one literal after another.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use varisat::{ExtendFormula, ProofFormat, Solver};

use crate::work::{Halt, Meter, Metered};

pub(super) type Lit = varisat::Lit;

pub(super) struct Sat<'a> {
    solver: Solver<'a>,
    meter: &'a Meter<'a>,
    halt: Rc<RefCell<Option<Halt>>>,
    variables: usize,
    model: Vec<bool>,
}

impl<'a> Sat<'a> {
    pub fn new(meter: &'a Meter<'a>) -> Self {
        let mut solver = Solver::new();
        let halt = Rc::default();
        solver.write_proof(
            MeteredProof {
                meter,
                halt: Rc::clone(&halt),
            },
            ProofFormat::Varisat,
        );
        Self {
            solver,
            meter,
            halt,
            variables: 0,
            model: Vec::new(),
        }
    }

    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        self.solver.new_lit()
    }

    pub fn add(&mut self, clause: &[Lit]) {
        self.solver.add_clause(clause);
    }

    /// After a halt the solver must not be used again.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Metered<bool> {
        self.meter.charge(200 + 8 * self.variables)?;
        self.solver.assume(assumptions);
        let satisfiable = self.solver.solve();
        if let Some(halt) = self.halt.take() {
            return Err(halt);
        }
        self.model = vec![false; self.variables];
        for lit in self.solver.model().into_iter().flatten() {
            self.model[lit.index()] = lit.is_positive();
        }
        satisfiable.map_err(|error| Halt::internal(format!("the SAT solver failed: {error}")))
    }

    /// The literal's value in the last model; a variable made since then is false.
    pub fn value(&self, lit: Lit) -> bool {
        self.model.get(lit.index()).copied().unwrap_or(false) == lit.is_positive()
    }

    /// The assumptions that the solver blames for the last failure. This is only a hint: in
    /// incremental use varisat sometimes names a set that is satisfiable.
    pub fn suspects(&self) -> &[Lit] {
        self.solver.failed_core().unwrap_or_default()
    }
}

/// varisat has no interrupt, but it stops when it cannot write its proof. The proof's length also
/// measures its work, and does so alike on every run.
struct MeteredProof<'a> {
    meter: &'a Meter<'a>,
    halt: Rc<RefCell<Option<Halt>>>,
}

impl io::Write for MeteredProof<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const WORK_PER_BYTE: usize = 12;
        self.meter
            .charge(WORK_PER_BYTE * bytes.len())
            .map(|()| bytes.len())
            .map_err(|halt| {
                self.halt.replace(Some(halt));
                io::Error::other("halted")
            })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Lets at most a fixed number of literals be true. Literals can be added at any time.
pub(super) struct AtMost {
    limit: usize,
    /// `reached[n]` is forced true once more than `n` of the literals so far are.
    reached: Vec<Lit>,
}

impl AtMost {
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            reached: Vec::new(),
        }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn count(&mut self, lit: Lit, sat: &mut Sat<'_>) {
        let before = std::mem::take(&mut self.reached);
        let with_lit_after = |n: usize| {
            [!lit]
                .into_iter()
                .chain(n.checked_sub(1).map(|n| !before[n]))
        };
        for n in 0..self.limit.min(before.len() + 1) {
            let now = sat.fresh();
            sat.add(&with_lit_after(n).chain([now]).collect::<Vec<_>>());
            if let Some(&already) = before.get(n) {
                sat.add(&[!already, now]);
            }
            self.reached.push(now);
        }
        if before.len() == self.limit {
            sat.add(&with_lit_after(self.limit).collect::<Vec<_>>());
        }
    }
}
