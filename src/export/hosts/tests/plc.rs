//! A small PLC: it runs a function block that the crate `iecst` has parsed.
//!
//! It is as strict as the strictest compiler, and more: types never mix, and an overflow, an index outside its array
//! or a name in the wrong case is a panic.

use std::collections::HashMap;
use std::path::Path;

use iecst::{BinaryOp, CaseValue, Expr, ExprKind, Pou, Stmt, StmtKind, TypeKind, UnaryOp};

/// The name of a type; empty for a literal, which fits any but `BOOL`.
type Type = &'static str;
type Value = (Type, i128);

#[derive(Clone)]
pub(super) struct Memory(HashMap<String, (Type, Vec<i128>)>);

/// Called when the block marks an interaction as fired.
type Watcher<'a> = &'a mut dyn FnMut(&Memory);

pub(super) struct Plc {
    functions: HashMap<String, Pou>,
    block: Pou,
    pub memory: Memory,
}

fn fitted(of: Type, (given, value): Value) -> Value {
    assert!(
        given == of || (given.is_empty() && of != "BOOL"),
        "{given} for {of}"
    );
    let range = match of {
        "BOOL" => 0..2,
        "WORD" => 0..1 << 16,
        "LWORD" => 0..1 << 64,
        "DINT" => -1 << 31..1 << 31,
        _ => -1 << 63..1 << 63,
    };
    assert!(range.contains(&value), "{value} is no {of}");
    (of, value)
}

fn known(name: &str) -> Type {
    let mut all = ["BOOL", "WORD", "LWORD", "DINT", "LINT"].into_iter();
    all.find(|of| *of == name).expect(name)
}

fn simple(kind: &TypeKind) -> Type {
    match kind {
        TypeKind::Simple(name) => known(name),
        other => panic!("{other:?}"),
    }
}

impl Memory {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn all(&self, name: &str) -> &[i128] {
        &self.0.get(name).expect(name).1
    }

    pub fn get(&self, name: &str) -> i128 {
        self.all(name)[0]
    }

    pub fn all_mut(&mut self, name: &str) -> &mut [i128] {
        &mut self.0.get_mut(name).expect(name).1
    }

    pub fn set(&mut self, name: &str, value: impl Into<i128>) {
        self.all_mut(name)[0] = value.into();
    }
}

impl Plc {
    pub fn load(folder: &Path, host: &str) -> Self {
        // The crate has no array literals, so they are read as calls.
        let read = |name: &str| {
            let text = super::read(folder, &format!("{name}.st"));
            let lines = text.lines().map(|line| match line.split_once(":= [") {
                Some((head, values)) => {
                    format!("{head}:= elements({}\n", values.replacen(']', ")", 1))
                }
                None => format!("{line}\n"),
            });
            String::from_iter(lines)
        };
        let common = read("common");
        let functions = common.split("\nFUNCTION ").skip(1);
        let functions =
            functions.map(|text| iecst::parse_pou(&format!("FUNCTION {text}")).unwrap());
        let mut plc = Self {
            functions: functions.map(|it| (it.name.clone(), it)).collect(),
            block: iecst::parse_pou(&read(host)).unwrap(),
            memory: Memory(HashMap::new()),
        };
        for variable in plc.block.var_blocks.iter().flat_map(|block| &block.vars) {
            let (of, last) = match &variable.var_type.kind {
                TypeKind::Simple(name) => match common
                    .split_once(&format!("TYPE {name} : ARRAY[0.."))
                {
                    Some((_, rest)) => ("WORD", rest[..rest.find(']').unwrap()].parse().unwrap()),
                    None => (known(name), 0),
                },
                TypeKind::Array { ranges, element } => (
                    simple(&element.kind),
                    plc.value(&ranges[0].high, &plc.memory).1,
                ),
                other => panic!("{other:?}"),
            };
            let first: Vec<&Expr> = match variable.initial.as_ref().map(|it| &it.kind) {
                Some(ExprKind::FunctionCall { args, .. }) => {
                    args.iter().flat_map(|a| &a.value).collect()
                }
                _ => variable.initial.iter().collect(),
            };
            let value = |expr| fitted(of, plc.value(expr, &plc.memory)).1;
            let mut values = Vec::from_iter(first.into_iter().map(value));
            values.resize(last as usize + 1, 0);
            let name = &variable.name;
            assert!(!name.contains("__") && !name.ends_with('_'), "{name}");
            let mut others = plc.memory.0.keys();
            assert!(
                !others.any(|it| it.eq_ignore_ascii_case(name)),
                "{name} twice"
            );
            plc.memory.0.insert(name.clone(), (of, values));
        }
        plc
    }

    pub fn scan(&mut self, watcher: Watcher<'_>) {
        let mut memory = Memory(std::mem::take(&mut self.memory.0));
        self.run(&self.block.body, &mut memory, watcher);
        self.memory = memory;
    }

    /// Gives the `EXIT` or the `RETURN` that has ended it early.
    fn run<'s>(
        &self,
        body: &'s [Stmt],
        memory: &mut Memory,
        watcher: Watcher<'_>,
    ) -> Option<&'s StmtKind> {
        assert!(!body.is_empty(), "no block may be empty");
        body.iter().find_map(|statement| match &statement.kind {
            StmtKind::Assignment { target, value } => {
                let (name, index) = self.place(target, memory);
                let value = fitted(memory.0.get(name).expect(name).0, self.value(value, memory)).1;
                memory.all_mut(name)[index] = value;
                if name == "fired" && value == 1 {
                    watcher(memory);
                }
                None
            }
            StmtKind::If { condition, then_body, elsif_branches, else_body } => {
                let branches = elsif_branches.iter().map(|(test, body)| (test, body));
                let mut branches = [(condition, then_body)].into_iter().chain(branches);
                let taken = branches.find(|(test, _)| fitted("BOOL", self.value(test, memory)).1 == 1);
                self.run(taken.map(|(_, body)| body).or(else_body.as_ref())?, memory, watcher)
            }
            StmtKind::Case { expr, cases, .. } => {
                let selector = self.value(expr, memory).1;
                let is_taken = |value: &CaseValue| matches!(value, CaseValue::Single(e) if self.value(e, memory).1 == selector);
                let taken = cases.iter().find(|case| case.values.iter().any(is_taken))?;
                self.run(&taken.body, memory, watcher)
            }
            StmtKind::For { var, from, to, body, .. } => {
                let [from, to] = [from, to].map(|end| fitted("DINT", self.value(end, memory)).1);
                let end = (from..=to).find_map(|counter| {
                    memory.set(var, counter);
                    self.run(body, memory, watcher)
                });
                end.filter(|end| !matches!(end, StmtKind::Exit))
            }
            end @ (StmtKind::Exit | StmtKind::Return { .. }) => Some(end),
            other => panic!("{other:?}"),
        })
    }

    fn place<'e>(&self, expr: &'e Expr, memory: &Memory) -> (&'e str, usize) {
        match &expr.kind {
            ExprKind::Ident(name) => (name, 0),
            ExprKind::ArrayIndex { array, indices } => {
                let index = fitted("DINT", self.value(&indices[0], memory)).1;
                (self.place(array, memory).0, index.try_into().unwrap())
            }
            other => panic!("{other:?}"),
        }
    }

    /// No operator skips an operand, as on most PLCs.
    fn value(&self, expr: &Expr, memory: &Memory) -> Value {
        let common = |a: Value, b: Value| if a.0.is_empty() { b.0 } else { a.0 };
        match &expr.kind {
            ExprKind::IntLiteral(value) => ("", (*value).into()),
            ExprKind::BoolLiteral(value) => ("BOOL", (*value).into()),
            ExprKind::Paren(inner) => self.value(inner, memory),
            ExprKind::UnaryOp { op, expr } => match (op, self.value(expr, memory)) {
                (UnaryOp::Not, value) => ("BOOL", 1 - fitted("BOOL", value).1),
                (UnaryOp::Neg, (of, value)) => fitted(of, (of, -value)),
            },
            ExprKind::BinaryOp { left, op, right } => {
                let [a, b] = [left, right].map(|side| self.value(side, memory));
                let of = common(a, b);
                let [a, b] = [a, b].map(|side| fitted(of, side).1);
                let truth = |holds: bool| ("BOOL", holds.into());
                let is_logical = matches!(of, "BOOL" | "LWORD");
                match op {
                    BinaryOp::Eq => truth(a == b),
                    BinaryOp::Ne => truth(a != b),
                    BinaryOp::And if is_logical => (of, a & b),
                    BinaryOp::Or if is_logical => (of, a | b),
                    _ if is_logical || of == "WORD" => panic!("{op:?} on {of}"),
                    BinaryOp::Lt => truth(a < b),
                    BinaryOp::Le => truth(a <= b),
                    BinaryOp::Gt => truth(a > b),
                    BinaryOp::Ge => truth(a >= b),
                    BinaryOp::Add => fitted(of, (of, a + b)),
                    BinaryOp::Sub => fitted(of, (of, a - b)),
                    BinaryOp::Mul => fitted(of, (of, a * b)),
                    BinaryOp::Div => (of, a / b),
                    BinaryOp::Mod => (of, a % b),
                    _ => panic!("{op:?} on {of}"),
                }
            }
            ExprKind::FunctionCall { name, args } => {
                let args = args.iter().flat_map(|a| &a.value);
                let args = Vec::from_iter(args.map(|a| self.value(a, memory)));
                if let Some((from, to)) = name.split_once("_TO_") {
                    return fitted(known(to), ("", fitted(known(from), args[0]).1));
                } else if name == "SEL" {
                    let chosen = args[1 + fitted("BOOL", args[0]).1 as usize];
                    return fitted(common(args[1], args[2]), chosen);
                }
                let function = self.functions.get(name).expect(name);
                let of = simple(&function.return_type.as_ref().unwrap().kind);
                let mut own = Memory([(name.clone(), (of, vec![0]))].into());
                for (parameter, value) in function.var_blocks[0].vars.iter().zip(args) {
                    let (of, value) = fitted(simple(&parameter.var_type.kind), value);
                    own.0.insert(parameter.name.clone(), (of, vec![value]));
                }
                self.run(&function.body, &mut own, &mut |_| ());
                (of, own.get(name))
            }
            _ => {
                let (name, index) = self.place(expr, memory);
                let (of, values) = memory.0.get(name).expect(name);
                (of, values[index])
            }
        }
    }
}
