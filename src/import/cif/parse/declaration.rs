//! Declarations, of components and of all that they hold.

use super::{Parser, misplaced};
use crate::import::cif::syntax::{Body, Declaration, Field, Name, Parameter, Role, Start, Type};
use crate::import::cif::tokens::{Kind, Token};
use crate::import::plant::Read;
use crate::model::names::quoted;

type Declared = Vec<(Name, Declaration)>;

fn starts_expression(Token { kind, text, .. }: Token<'_>) -> bool {
    let is_operand = matches!(text, "true" | "false" | "time" | "self");
    let is_operator = matches!(text, "not" | "if" | "switch" | "sample");
    match kind {
        Kind::Fixed => is_operand || is_operator || !text.starts_with(char::is_alphabetic),
        _ => kind != Kind::Annotation,
    }
}

impl Parser<'_> {
    /// Stops at the first word that starts nothing: `end`, if all is well.
    pub(super) fn body(&mut self, role: Option<Role>) -> Read<Body> {
        let mut body = Body {
            role,
            ..Body::default()
        };
        let is_automaton = role.is_some();
        loop {
            let goals = self.annotations()?;
            body.conditions.goals.extend(goals.of_file);
            if !is_automaton && self.starts_component() {
                let (name, mut component) = self.nested(Self::component)?;
                let home = match &mut component {
                    Declaration::Component(inner) | Declaration::Template(_, inner) => inner,
                    _ => &mut body,
                };
                home.conditions.goals.extend(goals.of_next);
                body.declarations.push((name, component));
                continue;
            }
            misplaced(&goals.of_next)?;
            let place = self.place();
            if is_automaton && self.sees("location") {
                body.locations.push(self.location()?);
            } else if is_automaton && (self.sees("alphabet") || self.sees("monitor")) {
                let word = self.take().text;
                let list = match word {
                    "alphabet" => &mut body.alphabet,
                    _ => &mut body.monitors,
                };
                let events = self.list_until(";", Self::reference)?;
                if list.replace(events).is_some() {
                    let message = format!("an automaton can have only one `{word}` declaration");
                    return Err(place.refuse(message));
                }
            } else if let Some(declared) = self.declarations(is_automaton)? {
                body.declarations.extend(declared);
            } else if !self.condition(&mut body.conditions)? && !self.file_statement()? {
                return Ok(body);
            }
        }
    }

    pub(super) fn role(&mut self) -> Role {
        let role = match self.next().text {
            "plant" => Role::Plant,
            "requirement" => Role::Requirement,
            "supervisor" => Role::Supervisor,
            _ => return Role::Unstated,
        };
        self.take();
        role
    }

    fn starts_component(&self) -> bool {
        match self.next().text {
            "group" | "automaton" => true,
            "plant" | "requirement" | "supervisor" => match self.ahead(1).text {
                "automaton" | "def" => true,
                // `plant p:` starts an automaton if a declaration follows, and a named invariant if an expression does.
                _ => self.ahead(2).text == ":" && !starts_expression(self.ahead(3)),
            },
            _ => self.next().kind == Kind::Name && self.ahead(1).text == ":",
        }
    }

    fn component(&mut self) -> Read<(Name, Declaration)> {
        if self.next().kind == Kind::Name {
            let name = self.identifier()?;
            self.describe(name.place, false);
            self.expect(":")?;
            let template = self.reference()?;
            self.expect("(")?;
            let arguments = self.list_until(")", Self::expression)?;
            self.expect(";")?;
            return Ok((name, Declaration::Instance(template, arguments)));
        }
        let role = (!self.eat("group")).then(|| self.role());
        self.eat("automaton");
        let is_template = self.eat("def");
        let name = self.identifier()?;
        self.describe(name.place, true);
        let parameters = is_template.then(|| self.parameters()).transpose()?;
        self.expect(":")?;
        let body = Body {
            place: name.place,
            ..self.body(role)?
        };
        if !self.eat("end") {
            let name = quoted(&name.text);
            return Err(self.unexpected(&format!("a declaration, or the `end` of {name}")));
        }
        if role.is_some() && body.locations.is_empty() {
            return Err(name.blame_as("automaton", "has no location"));
        }
        Ok(match parameters {
            Some(parameters) => (name, Declaration::Template(parameters, body)),
            None => (name, Declaration::Component(body)),
        })
    }

    fn parameters(&mut self) -> Read<Vec<(Name, Parameter)>> {
        self.expect("(")?;
        let mut parameters = Vec::new();
        while !self.eat(")") {
            if !parameters.is_empty() && !self.eat(";") {
                return Err(self.unexpected("`;` or `)`"));
            }
            self.skip_annotations()?;
            let mut parameter = Parameter::Reference;
            if self.eat("alg") {
                parameter = Parameter::Algebraic(self.data_type()?);
            } else if let "controllable" | "uncontrollable" | "event" = self.next().text {
                self.event_head()?;
            } else if !self.eat("location") {
                self.reference()?;
            }
            parameters.extend(self.list(|parser| {
                let name = parser.identifier()?;
                while parser.eat("!") || parser.eat("?") || parser.eat("~") {}
                Ok((name, parameter.clone()))
            })?);
        }
        Ok(parameters)
    }

    /// Whether the events that follow are controllable, and what they carry.
    fn event_head(&mut self) -> Read<(Option<bool>, Option<Type>)> {
        let controllable = match self.take().text {
            "event" => None,
            word => {
                self.eat("event");
                Some(word == "controllable")
            }
        };
        let has_type = self.next().kind == Kind::Fixed || self.ahead(1).kind == Kind::Name;
        let carries = has_type.then(|| self.data_type()).transpose()?;
        Ok((controllable, carries))
    }

    /// `None` if none starts here.
    fn declarations(&mut self, in_automaton: bool) -> Read<Option<Declared>> {
        let declared = match self.next().text {
            "controllable" | "uncontrollable" | "event" => {
                let (controllable, carries) = self.event_head()?;
                self.each_named(|_| Ok(Declaration::Event(controllable, carries.clone())))?
            }
            "const" | "alg" | "input" => self.variables()?,
            "disc" if in_automaton => self.variables()?,
            "type" => {
                self.take();
                self.each_named(|parser| {
                    parser.expect("=")?;
                    parser.data_type().map(Declaration::Type)
                })?
            }
            "enum" => {
                self.take();
                self.each_named(Self::enumeration)?
            }
            "cont" => {
                self.take();
                let complaint = "cannot be read: a project has no time";
                return Err(self
                    .identifier()?
                    .blame_as("continuous variable", complaint));
            }
            "func" => return Ok(Some(vec![(self.function()?, Declaration::Function)])),
            _ => return Ok(None),
        };
        self.expect(";")?;
        Ok(Some(declared))
    }

    fn each_named(
        &mut self,
        mut rest: impl FnMut(&mut Self) -> Read<Declaration>,
    ) -> Read<Declared> {
        self.list(|parser| {
            let name = parser.identifier()?;
            parser.describe(name.place, false);
            Ok((name, rest(parser)?))
        })
    }

    fn enumeration(&mut self) -> Read<Declaration> {
        self.expect("=")?;
        // Old files have braces.
        let braced = self.eat("{");
        let literals = self.list(|parser| {
            parser.skip_annotations()?;
            parser.identifier()
        })?;
        if braced {
            self.expect("}")?;
        }
        Ok(Declaration::Enumeration(literals))
    }

    fn variables(&mut self) -> Read<Declared> {
        let keyword = self.take().text;
        let of = self.data_type()?;
        self.each_named(|parser| {
            let of = of.clone();
            Ok(match keyword {
                "input" => Declaration::Input(of),
                "const" => {
                    parser.expect("=")?;
                    Declaration::Constant(of, parser.expression()?)
                }
                "alg" => Declaration::Algebraic(
                    of,
                    parser.eat("=").then(|| parser.expression()).transpose()?,
                ),
                _ => Declaration::Discrete(of, parser.start()?),
            })
        })
    }

    fn start(&mut self) -> Read<Start> {
        if self.eat("=") {
            Ok(Start::OneOf(vec![self.expression()?]))
        } else if !self.eat("in") {
            Ok(Start::Default)
        } else if self.eat("any") {
            Ok(Start::Any)
        } else {
            self.expect("{")?;
            self.list_until("}", Self::expression).map(Start::OneOf)
        }
    }

    /// Only its name is kept.
    fn function(&mut self) -> Read<Name> {
        self.take();
        self.list(Self::data_type)?;
        let name = self.identifier()?;
        self.expect("(")?;
        self.skip_past(")", &["("])?;
        self.expect(":")?;
        match self.next().kind {
            Kind::Text => self.skip_past(";", &[])?,
            _ => self.skip_past("end", &["if", "while", "switch"])?,
        }
        Ok(name)
    }

    /// An import, a namespace, or input and output. `false` if none starts here.
    fn file_statement(&mut self) -> Read<bool> {
        match self.next().text {
            "import" if self.depth == 0 => {
                self.take();
                let paths = self.list(Self::path)?;
                self.file.imports.extend(paths);
                self.expect(";")?;
            }
            "namespace" if self.depth == 0 && self.file.namespace.is_none() => {
                self.take();
                self.file.namespace = Some(self.reference()?);
                self.expect(";")?;
            }
            "print" | "printfile" | "svgfile" | "svgcopy" | "svgmove" | "svgout" | "svgin" => {
                self.file.has_io = true;
                self.skip_past(";", &[])?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn path(&mut self) -> Read<Name> {
        if self.next().kind != Kind::Text {
            return Err(self.unexpected("the name of a file, in quotes"));
        }
        let Token { text, place, .. } = self.take();
        // Paths from Windows are often written with single backslashes.
        let text = text.trim_matches('"').to_owned();
        Ok(Name { text, place })
    }

    pub(super) fn data_type(&mut self) -> Read<Type> {
        if self.next().kind == Kind::Name {
            return self.reference().map(Type::Named);
        }
        let keyword = self.next().text;
        let types = "void bool int real string list set dist dict tuple func";
        if !types.split(' ').any(|known| known == keyword) {
            return Err(self.unexpected("a type"));
        }
        self.take();
        match keyword {
            "void" => return Ok(Type::Void),
            "bool" => return Ok(Type::Bool),
            "int" if self.eat("[") => {
                let low = self.expression()?;
                self.expect("..")?;
                let high = self.expression()?;
                self.expect("]")?;
                return Ok(Type::Range(Box::new([low, high])));
            }
            "int" => return Ok(Type::Int),
            "list" if self.eat("[") => self.skip_past("]", &["["])?,
            _ => {}
        }
        let mut parts = Vec::new();
        match keyword {
            "list" | "set" | "dist" | "func" => parts.push(self.part()?),
            "dict" => {
                for after in ["(", ":"] {
                    self.expect(after)?;
                    parts.push(self.part()?);
                }
            }
            "tuple" => {
                self.expect("(")?;
                while parts.is_empty() || self.eat(";") {
                    let (_, of) = self.part()?;
                    parts.extend(self.list(|parser| Ok((parser.identifier()?.text, of.clone())))?);
                }
            }
            _ => {}
        }
        match keyword {
            "dict" | "tuple" => self.expect(")")?,
            "func" if self.eat("(") => self.skip_past(")", &["("])?,
            _ => {}
        }
        Ok(Type::Foreign(keyword.to_owned(), parts))
    }

    fn part(&mut self) -> Read<Field> {
        Ok((String::new(), self.nested(Self::data_type)?))
    }
}
