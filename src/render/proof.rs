//! Proofs for a terminal, for LaTeX, for a page and as JSON.

use serde_json::{Value, json};

use super::latex_text::{code as latex_code, escape as latex_escape};
use super::{Screen, html, json, latex};
use crate::explain::highlight;
use crate::grammar::{Doc, Role, Style};
use crate::language::Language;
use crate::proofs::{Case, Paragraph, Report, Section, Verdict};

/// A proof is prose, so its lines are broken even in a file.
const PIPE_COLUMNS: usize = 100;

impl Case {
    fn shown(&self) -> &[Paragraph] {
        self.abridged
            .as_ref()
            .map_or(&self.paragraphs, std::slice::from_ref)
    }
}

fn sections(report: &Report) -> impl Iterator<Item = &Section> {
    report.lemmas.iter().chain(&report.proof)
}

fn role_of(verdict: &Verdict) -> Role {
    if matches!(verdict, Verdict::Proved) {
        Role::Good
    } else {
        Role::Bad
    }
}

impl Screen {
    /// Further lines are indented a little more than the first.
    fn paragraph(&self, indent: usize, role: Role, lead: &str, text: &str) -> String {
        let gap = if lead.is_empty() || text.is_empty() {
            ""
        } else {
            " "
        };
        let doc = Doc::prose(lead)
            .in_role(role)
            .then(&Doc::prose(&format!("{gap}{text}")));
        let columns = self.width().unwrap_or(PIPE_COLUMNS);
        let indent = indent.min(columns / 2);
        let indented = |line: &Doc| self.line(&Doc::plain(&" ".repeat(indent)).then(line));
        doc.layout(columns.saturating_sub(indent + 1).max(20))
            .iter()
            .map(indented)
            .collect()
    }

    /// The verdicts come after all the proofs, since that is what stays on the screen.
    pub(super) fn proofs(&self, reports: &[Report]) -> String {
        let mut text = String::new();
        for report in reports {
            for notation in &report.notations {
                text += &(self.paragraph(0, Role::Plain, "", notation) + "\n");
            }
            for section in sections(report) {
                text += &self.paragraph(
                    0,
                    Role::Keyword,
                    &format!("{}.", section.heading),
                    &section.statement,
                );
                text.extend(
                    section
                        .method
                        .iter()
                        .map(|method| self.paragraph(0, Role::Plain, "", method)),
                );
                for Paragraph {
                    depth,
                    lead,
                    text: body,
                } in section.cases.iter().flat_map(Case::shown)
                {
                    let role = if *depth == 0 { Role::Rule } else { Role::Plain };
                    text += &self.paragraph(2 + 2 * depth, role, lead, body);
                }
                text.push('\n');
            }
        }
        text + &self.verdicts(reports)
    }

    pub fn verdicts(&self, reports: &[Report]) -> String {
        let mut text = String::new();
        for report in reports {
            let name = Doc::new(Role::Rule, report.theorem.name()).with(Role::Plain, ": ");
            let verdict = name.then(&Doc::verdict(role_of(&report.verdict), &report.summary[0]));
            text += &self.lines(&self.hanging(&Doc::default(), &verdict));
            for detail in &report.summary[1..] {
                text += &self.lines(&self.hanging(&Doc::plain("  "), &Doc::prose(detail)));
            }
        }
        text
    }
}

/// Writes the prose of a text in one way, and the code between its backticks in another.
fn mixed(
    language: &Language,
    text: &str,
    prose: fn(&str) -> String,
    code: impl Fn(&Doc) -> String,
) -> String {
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        0 => prose(piece),
        _ => code(&highlight::formula(&language.grammar, piece)),
    };
    text.split('`').enumerate().map(piece).collect()
}

pub fn latex(language: &Language, reports: &[Report]) -> String {
    // `escape` guards a space at the start, which prose beside code must keep as an ordinary one.
    let prose =
        |text: &str| latex_escape(text).replacen("\\ ", " ", usize::from(text.starts_with(' ')));
    let text = |text: &str| mixed(language, text, prose, latex_code);
    let paragraph = |depth: usize, body: String| {
        format!(
            "{{\\leftskip={}em\\relax\\noindent {body}\\par}}\\smallskip\n",
            depth.min(12)
        )
    };
    let mut body = "\\raggedright\\frenchspacing\n".to_owned();
    for report in reports {
        body += &latex::heading(&format!("{}: {}", language.name, report.theorem.name()));
        body.extend(
            report
                .summary
                .iter()
                .chain(&report.notations)
                .map(|line| paragraph(0, text(line))),
        );
        for section in sections(report) {
            body += "\\medskip\n";
            body += &paragraph(
                0,
                format!(
                    "\\textbf{{{}.}} {}",
                    text(&section.heading),
                    text(&section.statement)
                ),
            );
            body.extend(
                section
                    .method
                    .iter()
                    .map(|method| paragraph(0, text(method))),
            );
            for Paragraph {
                depth,
                lead,
                text: rest,
            } in section.cases.iter().flat_map(Case::shown)
            {
                let face = if *depth == 0 { "textbf" } else { "textrm" };
                body += &paragraph(
                    depth + 1,
                    format!("\\{face}{{{}}} {}", text(lead), text(rest)),
                );
            }
        }
    }
    body
}

/// Each proof folds. One that is open starts unfolded, and so does a theorem that is alone.
pub fn html(language: &Language, reports: &[Report]) -> String {
    let text = |text: &str| {
        mixed(language, text, html::escape, |doc| {
            format!("<code>{}</code>", html::code(doc))
        })
    };
    let mut body = String::new();
    for report in reports {
        let class = if role_of(&report.verdict) == Role::Good {
            "good"
        } else {
            "fault"
        };
        body += &format!(
            "<article class=\"proof\"><h3>{}: <span class=\"{class}\">{}</span></h3>",
            report.theorem.name(),
            text(&report.summary[0])
        );
        body.extend(
            report.summary[1..]
                .iter()
                .map(|line| format!("<p>{}</p>", text(line))),
        );
        body.extend(
            report
                .notations
                .iter()
                .map(|line| format!("<p class=\"quiet\">{}</p>", text(line))),
        );
        for (index, section) in sections(report).enumerate() {
            let is_unfolded = (reports.len() == 1 && index == report.lemmas.len())
                || section.cases.iter().any(|case| !case.gaps.is_empty());
            body += &format!(
                "<details{}><summary><b>{}.</b> {}</summary>",
                if is_unfolded { " open" } else { "" },
                text(&section.heading),
                text(&section.statement)
            );
            body.extend(
                section
                    .method
                    .iter()
                    .map(|method| format!("<p>{}</p>", text(method))),
            );
            for case in &section.cases {
                body += if case.gaps.is_empty() {
                    "<div class=\"case\">"
                } else {
                    "<div class=\"case open\">"
                };
                for Paragraph {
                    depth,
                    lead,
                    text: rest,
                } in case.shown()
                {
                    let class = if *depth == 0 { "name" } else { "subcase" };
                    body += &format!(
                        "<p style=\"--depth: {depth}\"><span class=\"{class}\">{}</span> {}</p>",
                        text(lead),
                        text(rest)
                    );
                }
                body += "</div>";
            }
            body += "</details>";
        }
        body += "</article>\n";
    }
    body
}

fn json_cases(section: &Section) -> Vec<Value> {
    let case = |case: &Case| {
        let mut fields = json!({ "name": case.name, "closed": case.gaps.is_empty() });
        if !case.gaps.is_empty() {
            fields["missing"] = case.gaps.clone().into();
        }
        fields
    };
    section.cases.iter().map(case).collect()
}

pub fn json(language: &Language, report: &Report, style: Style) -> String {
    let mut fields = json!({
        "theorem": report.theorem.name(),
        "verdict": report.verdict.word(),
        "cases": report.proof.iter().flat_map(json_cases).collect::<Vec<_>>(),
    });
    if let Verdict::Fails(found) = &report.verdict {
        fields["counterexample"] = language
            .program_text(&language.printer(style), &found.configuration)
            .into();
    }
    let lemma = |lemma: &Section| json!({ "name": lemma.heading, "statement": lemma.statement, "closed": lemma.cases.iter().all(|case| case.gaps.is_empty()) });
    fields["statement"] = report
        .proof
        .as_ref()
        .map(|proof| proof.statement.clone())
        .into();
    fields["lemmas"] = report.lemmas.iter().map(lemma).collect();
    fields["explanation"] = report.summary[1..].into();
    json::line(&fields)
}
