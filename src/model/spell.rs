//! Resolved things as a project writes them.

use super::expr::{Code, Dialect, Printer};
use super::{
    Arrow, Atom, ComponentId, Definition, Expr, Hold, Priority, Rule, Side, System, VariableId,
    Wait,
};

impl System {
    /// A side as it is written in a file: `A1` or `A1[CPU_A@Start]`.
    pub(crate) fn spell_side(&self, side: &Side) -> String {
        let label = &self.interactions[side.label].name;
        if side.at.is_empty() {
            return label.clone();
        }
        let at: Vec<_> = side
            .at
            .iter()
            .map(|&(c, l)| self.spell_atom(Atom::At(c, l)))
            .collect();
        format!("{label}[{}]", at.join(", "))
    }

    /// An atom as a risk writes it: `Left@busy` or `Left.ready`.
    pub(crate) fn spell_atom(&self, atom: Atom) -> String {
        let component = &self.components[self.owner(atom)];
        match atom {
            Atom::At(_, at) => format!("{}@{}", component.name, component.locations[at]),
            Atom::Variable(v) => format!("{}.{}", component.name, self.variables[v].name),
        }
    }

    pub(crate) fn spell_rule(&self, rule: &Rule) -> Priority {
        Priority::new(self.spell_side(&rule.low), self.spell_side(&rule.high))
    }

    /// Rules that follow on from each other, as `a < b < c`; a long chain is cut short.
    pub(crate) fn spell_chain(&self, chain: &[Rule]) -> String {
        const LONGEST: usize = 12;
        let sides = chain
            .iter()
            .map(|rule| &rule.low)
            .chain(chain.last().map(|rule| &rule.high));
        let mut sides: Vec<_> = sides.map(|side| self.spell_side(side)).collect();
        if sides.len() > LONGEST {
            sides.splice(LONGEST - 2..sides.len() - 1, ["…".to_owned()]);
        }
        sides.join(" < ")
    }

    /// What already controls a system that has no rules or waits.
    pub(crate) fn own_control(&self) -> Option<&'static str> {
        match (
            self.components.iter().any(|c| c.requirement),
            &self.given[..],
        ) {
            (false, []) => None,
            (false, _) => Some("its given priorities"),
            (true, []) => Some("its requirements"),
            (true, _) => Some("its requirements and given priorities"),
        }
    }

    /// Follows "safe", for a system that needs no rules or waits.
    pub(crate) fn by_itself(&self) -> String {
        (self.own_control()).map_or("without control".to_owned(), |own| format!("under {own}"))
    }

    pub(crate) fn spell_arrow(&self, (from, to): (ComponentId, ComponentId)) -> Arrow {
        Arrow::new(&self.components[from].name, &self.components[to].name)
    }

    /// An expression as `owner` would write it, or as a risk would if there is none.
    pub(crate) fn spell_expr(&self, expr: &Expr<Atom>, owner: Option<ComponentId>) -> String {
        self.speller(owner, owner).print(expr).text
    }

    /// For text that `reader` resolves. The variables of `unprefixed` go without their component.
    fn speller(
        &self,
        reader: Option<ComponentId>,
        unprefixed: Option<ComponentId>,
    ) -> Printer<'_, Atom> {
        let atom = move |&atom: &Atom| match atom {
            Atom::Variable(v) if Some(self.owner(atom)) == unprefixed => {
                Code::operand(&self.variables[v].name)
            }
            _ => Code::operand(self.spell_atom(atom)),
        };
        Printer::new(&Dialect::PROJECT, atom)
            .with_digits(move |&number| self.spell_digits(number, reader))
            .with_values(|&atom, value| match atom {
                Atom::Variable(v) => Some(self.value_name(v, value)?.name.clone()),
                Atom::At(..) => None,
            })
    }

    /// Digits would name the owner's variable, if it has one called so. Zeros in front avoid that.
    fn spell_digits(&self, number: u64, owner: Option<ComponentId>) -> String {
        let variables = owner.map_or(&[][..], |owner| &self.components[owner].variables);
        let mut digits = number.to_string();
        while variables.iter().any(|&v| self.variables[v].name == digits) {
            digits.insert(0, '0');
        }
        digits
    }

    /// `true`, `false`, a number or its name, as the variable's kind asks.
    pub(crate) fn spell_value(&self, variable: VariableId, value: i64) -> String {
        self.spell_expr(&self.literal(variable, value), None)
    }

    /// Every variable is named with its component, since a wait is also read away from its box.
    pub(crate) fn spell_wait(&self, wait: &Hold) -> Wait {
        let speller = self.speller(Some(wait.by), None);
        let spell = |expr| speller.print(expr).text;
        let parts = wait
            .parts
            .iter()
            .map(|part| Definition::new(part.name.clone(), spell(&part.expr)));
        Wait {
            by: self.components[wait.by].name.clone(),
            on: self.interactions[wait.on].name.clone(),
            condition: spell(&wait.condition),
            parts: parts.collect(),
            each: String::new(),
        }
    }
}
