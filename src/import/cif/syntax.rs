//! A CIF file as it is written. What cannot be read is kept as `Foreign`, and refused only if the model needs it.

use crate::import::plant::{Fault, Place};

/// A name without its `$` signs. A reference may have dots, and start with `.` or `^`.
#[derive(Clone)]
pub(super) struct Name {
    pub text: String,
    pub place: Place,
}

impl Name {
    /// With a sentence whose subject it is.
    pub fn blame(&self, complaint: &str) -> Fault {
        self.place.blame(&self.text, complaint)
    }

    /// The same, with what it names in front.
    pub fn blame_as(&self, kind: &str, complaint: &str) -> Fault {
        self.place.blame_as(kind, &self.text, complaint)
    }
}

#[derive(Default)]
pub(super) struct File {
    pub imports: Vec<Name>,
    pub namespace: Option<Name>,
    pub body: Body,
    /// Whether it has declarations for printing or for SVG.
    pub has_io: bool,
    /// What `@doc` or a comment says of the name or the invariant at each place.
    pub descriptions: Vec<(Place, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plant,
    Requirement,
    Supervisor,
    Unstated,
}

/// The inside of a file, a group or an automaton.
#[derive(Default)]
pub(super) struct Body {
    /// That of its name.
    pub place: Place,
    /// `Some` for an automaton.
    pub role: Option<Role>,
    pub declarations: Vec<(Name, Declaration)>,
    pub conditions: Conditions,
    pub alphabet: Option<Vec<Name>>,
    /// An empty list stands for the whole alphabet.
    pub monitors: Option<Vec<Name>>,
    pub locations: Vec<Location>,
}

pub(super) enum Declaration {
    Component(Body),
    Template(Vec<(Name, Parameter)>, Body),
    Instance(Name, Vec<Expression>),
    Type(Type),
    Enumeration(Vec<Name>),
    /// Whether it is controllable, and what it carries.
    Event(Option<bool>, Option<Type>),
    Constant(Type, Expression),
    /// Without a value, equations give it one.
    Algebraic(Type, Option<Expression>),
    Input(Type),
    Discrete(Type, Start),
    Function,
}

#[derive(Clone)]
pub(super) enum Parameter {
    /// An event, a location or a component.
    Reference,
    Algebraic(Type),
}

pub(super) enum Start {
    Default,
    Any,
    OneOf(Vec<Expression>),
}

/// What both components and locations can state.
#[derive(Default)]
pub(super) struct Conditions {
    pub initial: Vec<Expression>,
    pub marked: Vec<Expression>,
    pub invariants: Vec<Invariant>,
    pub equations: Vec<(Name, Expression)>,
    /// Each must stay in reach.
    pub goals: Vec<Expression>,
}

pub(super) struct Invariant {
    pub name: Option<Name>,
    pub role: Role,
    pub predicate: Expression,
    pub restricts: Restricts,
}

pub(super) enum Restricts {
    States,
    Needs(Vec<Name>),
    Disables(Vec<Name>),
}

#[derive(Default)]
pub(super) struct Location {
    pub name: Option<Name>,
    pub conditions: Conditions,
    pub edges: Vec<Edge>,
}

pub(super) struct Edge {
    pub events: Vec<(Name, Usage)>,
    pub guards: Vec<Expression>,
    pub updates: Vec<Update>,
    pub target: Option<Name>,
}

pub(super) enum Usage {
    Synchronise,
    Send(Option<Expression>),
    Receive,
}

pub(super) enum Update {
    Assign(Expression, Expression),
    If(Vec<(Vec<Expression>, Vec<Update>)>, Vec<Update>),
}

#[derive(Clone)]
pub(super) enum Type {
    Void,
    Bool,
    /// Without a range.
    Int,
    Range(Box<[Expression; 2]>),
    Named(Name),
    /// Its keyword, such as `real` or `list`, and the types that it is made of.
    Foreign(String, Vec<Field>),
}

/// Only those of a tuple have names.
pub(super) type Field = (String, Type);

#[derive(Clone)]
pub(super) struct Expression {
    pub place: Place,
    pub shape: Shape,
}

impl Expression {
    pub fn refuse(&self, message: impl Into<String>) -> Fault {
        self.place.refuse(message)
    }
}

#[derive(Clone)]
pub(super) enum Shape {
    Truth(bool),
    Number(i64),
    Real(f64),
    Text(String),
    Name(Name),
    Received,
    /// `self`
    Own,
    Unary(String, Box<Expression>),
    /// Operators of one level, applied from the left. Flat, so that a long sum is not a deep tree.
    Chain(Box<Expression>, Vec<(String, Expression)>),
    If(Vec<(Vec<Expression>, Expression)>, Box<Expression>),
    /// The case without a key is `else`.
    Switch(Box<Expression>, Vec<(Option<Expression>, Expression)>),
    Call(Name, Vec<Expression>),
    Cast(Type, Box<Expression>),
    Index(Box<[Expression; 2]>),
    Slice(Box<Expression>, Box<[Option<Expression>; 2]>),
    /// A list or a tuple.
    Row(Vec<Expression>),
    Set(Vec<Expression>),
    /// Its keys, and their values.
    Dictionary(Vec<Expression>, Vec<Expression>),
    /// What it is, as the subject of a sentence.
    Foreign(String),
}
