//! A host's program, in no language yet.

use crate::model::{Atom, Bounds, Expr, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Truth,
    /// Signed, of 32 bits.
    Int,
    /// Signed, of 64 bits.
    Long,
    /// Of 16 bits, as a bus carries it.
    Word,
    /// A set of 64.
    Bits,
    /// Holds whatever the model computes: one of the two signed types.
    Number,
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Truth => Self::Truth,
            Kind::Number => Self::Number,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Input,
    Output,
    /// From scan to scan.
    Kept,
    /// Within one routine and those that it does.
    Scratch,
    Constant,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub storage: Storage,
    pub of: Type,
    /// For an array; never 0, which neither language has.
    pub length: Option<usize>,
    /// Its first value, or its elements'. Those that are missing are 0.
    pub values: Vec<i64>,
    /// What a pin may be set to.
    pub range: Option<Bounds>,
    pub note: String,
    /// What the project says of the thing that it stands for.
    pub about: String,
}

impl Variable {
    pub fn new(name: impl Into<String>, storage: Storage, of: Type) -> Self {
        Self {
            name: name.into(),
            storage,
            of,
            length: None,
            values: Vec::new(),
            range: None,
            note: String::new(),
            about: String::new(),
        }
    }

    pub fn starting(self, value: i64) -> Self {
        let values = vec![value];
        Self { values, ..self }
    }

    pub fn noted(self, note: impl Into<String>) -> Self {
        let note = note.into();
        Self { note, ..self }
    }

    pub fn about(self, about: Option<&str>) -> Self {
        let about = about.unwrap_or_default().to_owned();
        Self { about, ..self }
    }

    /// All that is said of it.
    pub fn words(&self) -> String {
        format!("{} {}", self.note, self.about).trim().to_owned()
    }

    pub fn is_pin(&self) -> bool {
        matches!(self.storage, Storage::Input | Storage::Output)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    /// In the notation of `agreement.txt`; see [`super::notation::translate`].
    Plain(String),
    Model(Expr<Atom>, Kind),
    /// A conjunction, with words for each part that has any.
    All(Vec<(Formula, String)>),
}

impl From<String> for Formula {
    fn from(text: String) -> Self {
        Self::Plain(text)
    }
}

impl From<&str> for Formula {
    fn from(text: &str) -> Self {
        Self::Plain(text.to_owned())
    }
}

impl From<Expr<Atom>> for Formula {
    fn from(condition: Expr<Atom>) -> Self {
        Self::Model(condition, Kind::Truth)
    }
}

pub(crate) type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Note(String),
    Set(String, Formula),
    /// The first branch whose condition holds; one without a condition comes last.
    If(Vec<(Option<Formula>, Block)>),
    /// The counter, its first value, and the value after its last.
    For([String; 3], Block),
    Case(String, Vec<(usize, Block)>),
    /// Ends the innermost loop.
    Leave,
    /// Ends the scan.
    Return,
    /// A routine of the protocol, or with `@` a block of the model.
    Do(String),
    /// Calls the user's function with these arguments, in a language that has one.
    Tell(String),
}

pub(crate) fn set(target: impl Into<String>, value: impl Into<Formula>) -> Statement {
    Statement::Set(target.into(), value.into())
}

pub(crate) fn when(condition: impl Into<Formula>, then: Block) -> Statement {
    Statement::If(vec![(Some(condition.into()), then)])
}

/// Why a host has stopped, or what else is wrong: the value of the pin `fault`, from 1.
pub(crate) const FAULTS: [(&str, &str); 9] = [
    (
        "RESTARTED",
        "This host has restarted without its state, and has stopped.",
    ),
    (
        "BAD_START",
        "The pins describe a start that the model does not have, so this host has stopped.",
    ),
    (
        "OUT_OF_RANGE",
        "A step put a value outside its range, so this host has stopped.",
    ),
    (
        "UNEXPECTED",
        "The model does not allow an event that was reported.",
    ),
    (
        "OVERRUN",
        "An event was reported while too many others were waiting.",
    ),
    (
        "BAD_VALUE",
        "A pin has a value outside its range, which is not used.",
    ),
    (
        "PEER_RESTARTED",
        "A neighbour has restarted without its state.",
    ),
    ("PEER_HALTED", "A neighbour has stopped with a fault."),
    ("PEER_DIFFERS", "A neighbour was built from another model."),
];
