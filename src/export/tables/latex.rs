//! The tables as a LaTeX document that needs only the standard packages.

use std::fmt::Write;

use super::Tables;
use super::grid::{LEGEND, Markup};

const LATEX: Markup = Markup {
    nothing: "--",
    words: escape,
    code: |code| format!("\\texttt{{{}}}", breakable(code)),
};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{array,longtable}
% Stands for a letter that pdfLaTeX has no font for. With a Unicode engine and font, make it print #2.
\newcommand{\unicodeletter}[2]{\textlangle U+#1\textrangle}
\newcolumntype{N}[1]{>{\raggedright\arraybackslash\small}p{\dimexpr\linewidth/#1-2\tabcolsep\relax}}
\renewcommand{\arraystretch}{1.2}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{4pt}
\setlength{\LTpost}{4pt}
\setlength{\parindent}{0pt}
\begin{document}
";

pub(in crate::export) fn write(tables: &Tables) -> String {
    let title = escape(&tables.name);
    let mut out = format!("{PREAMBLE}\\section*{{Controllers of {title}}}\n{LEGEND}\n");
    for controller in &tables.controllers {
        put!(out, "\n\\subsection*{{{}}}", escape(&controller.component));
        for paragraph in controller.paragraphs() {
            put!(out, "{{\\raggedright {}\\par}}", LATEX.cell(&paragraph));
        }
        for grid in controller.grids() {
            let (columns, headings) = (grid.headings.len(), grid.headings.join("} & \\textbf{"));
            put!(out, "\\begin{{longtable}}{{*{{{0}}}{{N{{{0}}}}}}}", columns);
            put!(
                out,
                "\\hline\n\\textbf{{{headings}}} \\\\\n\\hline\n\\endhead"
            );
            for row in grid.rows {
                let cells = Vec::from_iter(row.iter().map(|text| LATEX.cell(text)));
                put!(out, "{} \\\\", cells.join(" & "));
            }
            put!(out, "\\hline\n\\end{{longtable}}");
        }
    }
    out + "\\end{document}\n"
}

/// A name is one word to TeX, and a long one would run into the next column.
fn breakable(name: &str) -> String {
    const LONGEST_PIECE: usize = 20;
    let (mut text, mut piece) = (String::new(), 0);
    for c in name.chars() {
        let escaped = escape(c.encode_utf8(&mut [0; 4]));
        if piece >= LONGEST_PIECE || c == '[' {
            text.push_str("\\allowbreak{}");
            piece = 0;
        }
        text.push_str(&escaped);
        // A code point prints as eight characters.
        piece += if escaped.len() > 8 { 8 } else { 1 };
        if c == ' ' {
            piece = 0;
        } else if c == '@' || c == '_' && piece > LONGEST_PIECE / 2 {
            piece = LONGEST_PIECE;
        }
    }
    text
}

fn escape(text: &str) -> String {
    /// The few Latin letters that the T1 encoding lacks.
    const NOT_IN_T1: &str = "ĦħĸĿŀŉŦŧſ";
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '\\' => escaped.push_str("\\textbackslash{}"),
            '~' => escaped.push_str("\\textasciitilde{}"),
            '^' => escaped.push_str("\\textasciicircum{}"),
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            // The empty group keeps these from joining into ligatures.
            '-' | '<' | '>' | '`' | '\'' => escaped.extend([c, '{', '}']),
            ',' if escaped.ends_with(',') => escaped.push_str("{},"),
            '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '€' | '°' => escaped.push(c),
            _ if c.is_control() => escaped.push(' '),
            ' '..='~' | 'À'..='ž' if !NOT_IN_T1.contains(c) => escaped.push(c),
            _ => _ = write!(escaped, "\\unicodeletter{{{:04X}}}{{{c}}}", u32::from(c)),
        }
    }
    escaped
}
