//! Boolean expressions over any kind of atom: names as typed, or indices once resolved.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr<A> {
    Constant(bool),
    Atom(A),
    Not(Box<Expr<A>>),
    /// A flat list, so that a long risk is not a deep tree.
    And(Vec<Expr<A>>),
    Or(Vec<Expr<A>>),
    Implies(Box<Expr<A>>, Box<Expr<A>>),
    /// `==` and `<->`; `!=` is its negation.
    Iff(Box<Expr<A>>, Box<Expr<A>>),
}

impl<A> Expr<A> {
    pub fn holds(&self, atom: &impl Fn(&A) -> bool) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Atom(a) => atom(a),
            Self::Not(inner) => !inner.holds(atom),
            Self::And(parts) => parts.iter().all(|part| part.holds(atom)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(atom)),
            Self::Implies(left, right) => !left.holds(atom) || right.holds(atom),
            Self::Iff(left, right) => left.holds(atom) == right.holds(atom),
        }
    }

    /// The same expression with each atom replaced, from left to right.
    pub fn substitute<B>(&self, replace: &mut impl FnMut(&A) -> Expr<B>) -> Expr<B> {
        let mut inner = |e: &Self| e.substitute(replace);
        match self {
            Self::Constant(value) => Expr::Constant(*value),
            Self::Atom(a) => replace(a),
            Self::Not(e) => Expr::Not(Box::new(inner(e))),
            Self::And(parts) => Expr::And(parts.iter().map(inner).collect()),
            Self::Or(parts) => Expr::Or(parts.iter().map(inner).collect()),
            Self::Implies(l, r) => Expr::Implies(Box::new(inner(l)), Box::new(inner(r))),
            Self::Iff(l, r) => Expr::Iff(Box::new(inner(l)), Box::new(inner(r))),
        }
    }

    /// Every atom, from left to right.
    pub fn atoms(&self) -> Vec<&A> {
        let (mut atoms, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            match expr {
                Self::Constant(_) => {}
                Self::Atom(a) => atoms.push(a),
                Self::Not(inner) => pending.push(inner),
                Self::And(parts) | Self::Or(parts) => pending.extend(parts.iter().rev()),
                Self::Implies(l, r) | Self::Iff(l, r) => pending.extend([&**r, &**l]),
            }
        }
        atoms
    }
}
