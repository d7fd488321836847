//! Rules set out for reading: some of them, or all after the grammar.

use super::summary::{self, Table};
use super::tree::Tree;
use crate::base::Note;
use crate::grammar::Style;
use crate::language::{Language, Provenance, RuleId};

pub struct Group {
    /// Where these rules come from, if the language has rules from several places or from a handout.
    pub heading: Option<String>,
    pub rules: Vec<Tree>,
}

pub struct Sheet {
    pub title: String,
    /// Empty unless the sheet has all the rules.
    pub grammar: Table,
    pub groups: Vec<Group>,
}

impl Sheet {
    pub fn new(language: &Language, rules: &[RuleId], style: Style) -> Sheet {
        let title = Note::RulesOf {
            language: language.name.clone(),
        }
        .to_string();
        let tree = |&rule: &RuleId| Tree::of_rule(language, rule, style);
        if rules.len() < language.rules.len() {
            let rules = rules.iter().map(tree).collect();
            return Sheet {
                title,
                grammar: vec![],
                groups: vec![Group {
                    heading: None,
                    rules,
                }],
            };
        }
        let mut places: Vec<&Provenance> =
            language.rules.iter().map(|rule| &rule.provenance).collect();
        places.sort();
        places.dedup();
        let group = |&place: &&Provenance| Group {
            heading: match place {
                Provenance::Handout => Some(Note::HandoutRules.to_string()),
                Provenance::Added => Some(Note::AddedRules.to_string()),
                Provenance::File(_) if places.len() == 1 => None,
                Provenance::File(name) => Some(
                    Note::FileRules {
                        language: name.clone(),
                    }
                    .to_string(),
                ),
            },
            rules: rules
                .iter()
                .filter(|&&rule| language.rule(rule).provenance == *place)
                .map(tree)
                .collect(),
        };
        Sheet {
            title,
            grammar: summary::syntax(language, style),
            groups: places.iter().map(group).collect(),
        }
    }
}
