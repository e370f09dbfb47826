//! What to look for.

/// Whether rules may name locations, as in `A1[CPU_A@Start] < B1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refine {
    /// Plain rules only, apart from the cases that given priorities name.
    Off,
    /// Locations are named where plain rules clash, or where that keeps more alive.
    #[default]
    Auto,
    /// Every interaction is split by location from the start.
    Full,
}

/// Which solution to prefer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Prefer {
    /// The first that is found.
    First,
    /// Within a bounded effort: the fewest interactions that never fire, then the fewest that can
    /// die, then the most states kept, then the fewest rules.
    #[default]
    Lively,
    /// The fewest rules. Where waits are allowed it counts as `Lively`.
    Fewest,
}

/// What `suggest` looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Aim {
    /// The fewest arrows for any solution.
    Any,
    /// The fewest that keep alive what the ideal does.
    Alive,
    /// The fewest that keep the ideal.
    All,
    /// The most that so many arrows keep.
    Within(usize),
}

/// The choices for [`synthesise`](crate::synthesise).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) refine: Refine,
    pub(crate) prefer: Prefer,
    /// At least 1.
    pub(crate) effort: u32,
    /// `None` leaves it to the project.
    pub(crate) waits: Option<bool>,
    pub(crate) narrow_start: bool,
    pub(crate) aim: Aim,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            refine: Refine::default(),
            prefer: Prefer::default(),
            effort: 1,
            waits: None,
            narrow_start: false,
            aim: Aim::Any,
        }
    }
}

impl Options {
    /// Sets whether rules may name locations.
    #[must_use]
    pub fn with_refine(self, refine: Refine) -> Self {
        Self { refine, ..self }
    }

    /// Sets which solution to prefer.
    #[must_use]
    pub fn with_prefer(self, prefer: Prefer) -> Self {
        Self { prefer, ..self }
    }

    /// Sets whether the solution may have waits. Without this, the project's `allow_waits` decides.
    #[must_use]
    pub fn with_waits(self, allowed: bool) -> Self {
        Self {
            waits: Some(allowed),
            ..self
        }
    }

    /// Sets whether to give up the starts that even the ideal cannot serve; see
    /// [`Solution::narrow_start`](crate::Solution::narrow_start).
    #[must_use]
    pub fn with_narrow_start(self, narrow_start: bool) -> Self {
        Self {
            narrow_start,
            ..self
        }
    }

    /// Sets whether [`Request::suggest`](crate::Request::suggest) looks for arrows that keep every
    /// move of the ideal, and not just for any solution. That allows waits.
    #[must_use]
    pub fn with_keep_all(self, keep_all: bool) -> Self {
        self.aiming(Aim::All, keep_all)
    }

    /// Sets whether it looks, in place of that, for arrows with which all that is alive in the ideal
    /// stays alive.
    #[must_use]
    pub fn with_keep_alive(self, keep_alive: bool) -> Self {
        self.aiming(Aim::Alive, keep_alive)
    }

    /// Has it look, in place of those, for the solution that keeps most with at most so many further
    /// arrows. That allows waits.
    ///
    /// ```
    /// use giveway::{Control, Options, Request, Synthesis, System};
    ///
    /// let system = System::new(&giveway::examples::named("philosophers-silent", Some(3))?)?;
    /// let request = Request::new(&system, Options::default().with_most_arrows(2));
    /// let Synthesis::Solved(found) = request.suggest(&Control::default()) else { panic!() };
    /// assert!(found.extra_arrows().len() <= 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_most_arrows(self, most: usize) -> Self {
        self.aiming(Aim::Within(most), true)
    }

    fn aiming(self, aim: Aim, is_wanted: bool) -> Self {
        match is_wanted {
            true => Self { aim, ..self },
            false if self.aim == aim => self.aiming(Aim::Any, true),
            false => self,
        }
    }

    pub(crate) fn allows_waits(self, system: &crate::model::System) -> bool {
        matches!(self.aim, Aim::All | Aim::Within(_)) || self.waits.unwrap_or(system.allow_waits)
    }

    /// Spends this many times the usual effort on a better solution; 0 counts as 1. It can pay when
    /// [`Solution::out_of_effort`](crate::Solution::out_of_effort) says so.
    #[must_use]
    pub fn with_effort(self, times: u32) -> Self {
        Self {
            effort: times.max(1),
            ..self
        }
    }
}
