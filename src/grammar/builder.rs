//! Checks the declarations of a grammar and makes its table of forms.

use std::cell::OnceCell;

use super::declare::{
    Declarations, FormDeclaration, FunctionDeclaration, Shape, SortDeclaration, Word,
};
use super::sorts::Membership;
use super::vocabulary::{self as tokens, TokenId, starts_word};
use super::{
    Domain, Family, Form, Function, Grammar, Level, Meaning, Part, Piece, Sort, Sugar, nested,
    precedence, repetition,
};
use crate::base::words::did_you_mean;
use crate::base::{At, Diagnostic, Note, RuleError, Span};
use crate::term::{Binding, Kind, Production, SortId, Sorts};

const MOST_FORMS: usize = 2000;
const MOST_PIECES: usize = 32;

pub(super) struct Builder<'a> {
    pub grammar: Grammar,
    pub declarations: &'a Declarations,
    membership: Membership,
    /// Each form that a file declared, with its declaration.
    declared: Vec<(Kind, &'a FormDeclaration)>,
    /// The sorts whose one form is the element of a repetition.
    elements: Vec<SortId>,
}

impl Grammar {
    /// A declaration with a mistake is left out, and the mistake is added to `mistakes`. The error is for
    /// one that leaves no grammar to go on with.
    pub fn build(
        mut declarations: Declarations,
        mistakes: &mut Vec<Diagnostic>,
    ) -> Result<Grammar, Diagnostic> {
        nested::flatten(&mut declarations);
        Grammar::of_plain_forms(declarations, mistakes)
    }

    pub(super) fn of_plain_forms(
        mut declarations: Declarations,
        mistakes: &mut Vec<Diagnostic>,
    ) -> Result<Grammar, Diagnostic> {
        repetition::fold(&mut declarations, mistakes);
        let declarations = &declarations;
        let mut builder = Builder {
            grammar: Grammar {
                files: declarations.files.clone(),
                ..Grammar::default()
            },
            declarations,
            membership: Membership::default(),
            declared: vec![],
            elements: vec![],
        };
        for _ in 0..Kind::FIRST_FORM.0 {
            builder.grammar.add_form(Form::default());
        }
        let mut alternatives = Vec::new();
        for declared in &declarations.sorts {
            match builder.name_sort(declared) {
                Ok(sort) if let Shape::Repetition { item, has_commas } = &declared.shape => {
                    mistakes.extend(builder.add_repetition(sort, item, *has_commas).err())
                }
                Ok(sort) => {
                    builder
                        .elements
                        .extend(matches!(declared.shape, Shape::Element).then_some(sort));
                    alternatives.extend(declared.alternatives.iter().map(|form| (sort, form)))
                }
                Err(mistake) => mistakes.push(mistake),
            }
        }
        builder.find_types()?;
        for word in &declarations.contexts {
            let sort = builder.grammar.expect_sort(word)?;
            builder.grammar.sorts[sort.index()].domain = Domain::Contexts(vec![]);
            builder.grammar.signature.contexts.insert(sort);
        }
        builder.find_operators(alternatives.iter().copied());
        for &(sort, alternative) in &alternatives {
            mistakes.extend(builder.add_alternative(sort, alternative).err());
        }
        builder.membership.settle(&mut builder.grammar)?;
        for (form, meaning) in &declarations.notations {
            mistakes.extend(builder.add_notation(form, *meaning).err());
        }
        builder.add_spellings(mistakes);
        for function in &declarations.functions {
            mistakes.extend(builder.add_function(function).err());
        }
        for word in &declarations.judgment_words {
            if builder.slot(word).is_none() && !looks_like_slot(word) {
                builder.grammar.vocabulary.declare_for_rules(&word.text);
            }
        }
        let Builder {
            mut grammar,
            declared,
            ..
        } = builder;
        precedence::assign(&mut grammar, declarations, &declared, mistakes);
        grammar.add_meta_forms();
        Ok(grammar)
    }

    pub(super) fn add_form(&mut self, form: Form) -> Kind {
        if let Some(Piece {
            part: Part::Token(last),
            ..
        }) = form.pieces.last()
        {
            self.vocabulary.mark_ends_operand(*last);
        }
        self.forms.push(form);
        self.signature.shapes_mut().push(Default::default());
        Kind(self.forms.len() as u16 - 1)
    }

    pub fn expect_sort(&self, word: &Word) -> Result<SortId, Diagnostic> {
        self.metavariable(&word.text)
            .map(|(sort, _)| sort)
            .ok_or_else(|| self.no_such_sort(word))
    }

    pub fn no_such_sort(&self, word: &Word) -> Diagnostic {
        RuleError::NoSuchSort {
            name: word.text.clone(),
            sorts: self.sort_list(),
        }
        .at(word.span)
    }

    pub fn sort_list(&self) -> Vec<String> {
        self.sorts
            .iter()
            .filter(|sort| sort.owner.is_none())
            .flat_map(|sort| sort.names.clone())
            .collect()
    }

    pub fn expect_token(&self, word: &Word) -> Result<TokenId, Diagnostic> {
        self.vocabulary.find(&word.text).ok_or_else(|| {
            RuleError::NoSuchToken {
                token: word.text.clone(),
            }
            .at(word.span)
            .maybe_help(did_you_mean(&word.text, self.vocabulary.keywords()))
        })
    }
}

impl<'a> Builder<'a> {
    fn name_sort(&mut self, declaration: &SortDeclaration) -> Result<SortId, Diagnostic> {
        let first = &declaration.names[0];
        if declaration.extends {
            return self.grammar.expect_sort(first);
        }
        if let Some(name) = declaration
            .names
            .iter()
            .find(|name| self.grammar.sort_named(&name.text).is_some())
        {
            return Err(RuleError::SortDefinedAgain {
                name: name.text.clone(),
            }
            .at(name.span));
        }
        if self.grammar.sorts.len() == Sorts::CAPACITY {
            return Err(RuleError::TooManySorts {
                most: Sorts::CAPACITY,
            }
            .at(first.span));
        }
        let owner = declaration
            .owner
            .as_ref()
            .map(|owner| self.grammar.expect_sort(owner))
            .transpose()?;
        self.grammar.sorts.push(Sort {
            owner,
            names: declaration
                .names
                .iter()
                .map(|name| name.text.clone())
                .collect(),
            description: declaration.description.clone(),
            domain: Domain::Terms,
            family: Family::Terms,
            alternatives: vec![],
            includes: vec![],
            supersorts: Sorts::default(),
        });
        let sort = SortId(self.grammar.sorts.len() as u8 - 1);
        for name in &declaration.names {
            for spelling in super::respelled(&name.text)
                .into_iter()
                .chain([name.text.clone()])
            {
                self.grammar
                    .sort_names
                    .insert(spelling, (sort, name.text.clone()));
            }
        }
        Ok(sort)
    }

    /// The sort of types, and any whose name begins with its name, such as `Teq`, unless programs are made of it.
    fn find_types(&mut self) -> Result<(), Diagnostic> {
        let Some(word) = &self.declarations.type_sort else {
            return Ok(());
        };
        let name = self
            .grammar
            .sort_name(self.grammar.expect_sort(word)?)
            .to_owned();
        let is_of_types = |other: &str| {
            other == name
                || (other.starts_with(&name)
                    && !self.declarations.sorts_of_programs(word).contains(&other))
        };
        for sort in self.grammar.sort_ids() {
            if let Some(owner) = self.grammar.sort(sort).owner {
                self.grammar.sorts[sort.index()].family = self.grammar.sort(owner).family;
            } else if is_of_types(self.grammar.sort_name(sort)) {
                self.grammar.sorts[sort.index()].family = Family::Types;
                self.membership
                    .add_primitives(sort, &[Kind::UNKNOWN, Kind::BLANK, Kind::GENERIC]);
            }
        }
        Ok(())
    }

    fn add_repetition(
        &mut self,
        sort: SortId,
        item: &Word,
        has_commas: bool,
    ) -> Result<(), Diagnostic> {
        let item = self.grammar.expect_sort(item)?;
        self.membership.add_primitives(sort, &[Kind::SEQ]);
        self.grammar.sorts[sort.index()].domain = Domain::Repetition {
            item,
            separator: has_commas.then_some(tokens::COMMA),
        };
        Ok(())
    }

    /// A sort of lone tokens that stands between two operands, as `op` does in `e op e`.
    fn find_operators(
        &mut self,
        alternatives: impl Iterator<Item = (SortId, &'a FormDeclaration)> + Clone,
    ) {
        for (_, form) in alternatives.clone() {
            let [left, middle, right] = &form.words[..] else {
                continue;
            };
            let (Some(_), Some(sort), Some(_)) =
                (self.slot(left), self.slot(middle), self.slot(right))
            else {
                continue;
            };
            let forms: Vec<_> = alternatives
                .clone()
                .filter(|(declared, _)| *declared == sort)
                .map(|(_, form)| form)
                .collect();
            let lone = |form: &&FormDeclaration| matches!(&form.words[..], [word] if self.slot(word).is_none() && primitive(word).is_none());
            if forms.iter().all(lone) {
                let operators = forms
                    .iter()
                    .map(|form| self.grammar.vocabulary.declare(&form.words[0].text));
                self.grammar.sorts[sort.index()].domain = Domain::Operators(operators.collect());
            }
        }
    }

    fn slot(&self, word: &Word) -> Option<SortId> {
        let is_buffer = self
            .declarations
            .buffers
            .iter()
            .any(|buffer| buffer.text == word.text);
        if word.quoted || is_buffer {
            return None;
        }
        self.grammar.metavariable(&word.text).map(|(sort, _)| sort)
    }

    fn add_alternative(
        &mut self,
        sort: SortId,
        form: &'a FormDeclaration,
    ) -> Result<(), Diagnostic> {
        self.grammar.sorts[sort.index()]
            .alternatives
            .push(form.text());
        // The alternatives of a context are patterns, which are read as those of rules are.
        if let Domain::Contexts(frames) = &mut self.grammar.sorts[sort.index()].domain {
            let is_hole = ["[]", "[ ]", "[·]", "[.]", "□"].contains(&form.text().as_str());
            frames.extend((!is_hole).then_some(form.span));
            return Ok(());
        }
        let domain = match &form.words[..] {
            _ if matches!(self.grammar.sort(sort).domain, Domain::Operators(_)) => return Ok(()),
            [word] if let Some(kinds) = primitive(word) => {
                self.membership.add_primitives(sort, kinds);
                return Ok(());
            }
            [word] if let Some(part) = self.slot(word) => {
                self.membership.include(part, sort);
                self.grammar.sorts[sort.index()].includes.push(part);
                return Ok(());
            }
            [list, of, item, parting @ ..] if list.is("list") && of.is("of") => {
                self.membership.add_primitives(sort, &[Kind::SEQ]);
                let semicolon = parting.last().is_some_and(|word| word.text == ";");
                let separator = if semicolon {
                    tokens::SEMICOLON
                } else {
                    tokens::COMMA
                };
                Domain::List {
                    item: self.grammar.expect_sort(item)?,
                    separator,
                }
            }
            [map, from, keys @ .., to, value]
                if map.is("map") && from.is("from") && to.is("to") =>
            {
                self.membership.add_primitives(sort, &[Kind::MAP]);
                let keys = keys
                    .iter()
                    .filter(|key| !key.is("or"))
                    .map(|key| self.grammar.expect_sort(key));
                Domain::Map {
                    keys: keys.collect::<Result<_, _>>()?,
                    value: self.grammar.expect_sort(value)?,
                }
            }
            _ => return self.add_forms(sort, form),
        };
        if matches!(&domain, Domain::Map { keys, .. } if keys.is_empty()) {
            return Err(RuleError::MapWithoutKeys.at(form.span));
        }
        self.grammar.sorts[sort.index()].domain = domain;
        Ok(())
    }

    fn pieces(&mut self, form: &FormDeclaration) -> Result<Vec<Piece>, Diagnostic> {
        if form.words.len() > MOST_PIECES || self.grammar.forms.len() > MOST_FORMS {
            return Err(RuleError::TooManyForms {
                most: MOST_FORMS,
                count: MOST_PIECES,
            }
            .at(form.span));
        }
        let mut pieces = Vec::new();
        for word in &form.words {
            let part = match self.slot(word) {
                Some(sort) => Part::Slot {
                    sort: Some(sort),
                    min: Level::ANY,
                },
                None if looks_like_slot(word) || word.text.trim().is_empty() => {
                    return Err(self.grammar.no_such_sort(word).note(Note::QuoteAKeyword));
                }
                None => Part::Token(self.grammar.vocabulary.declare(&word.text)),
            };
            pieces.push(Piece {
                part,
                spaced: word.spaced,
            });
        }
        Ok(pieces)
    }

    /// One form, or one for each operator where it has a sort of operators.
    fn add_forms(
        &mut self,
        sort: SortId,
        declaration: &'a FormDeclaration,
    ) -> Result<(), Diagnostic> {
        let pieces = self.pieces(declaration)?;
        let Some(Part::Slot {
            sort: Some(middle), ..
        }) = pieces.get(1).map(|piece| piece.part)
        else {
            return self.add_form(sort, pieces, declaration, declaration);
        };
        let Domain::Operators(operators) = self.grammar.sort(middle).domain.clone() else {
            return self.add_form(sort, pieces, declaration, declaration);
        };
        let of_operators = self.declarations.sorts.iter();
        let of_operators = of_operators
            .filter(|other| self.grammar.sort_named(&other.names[0].text) == Some(middle));
        let placements: Vec<_> = of_operators.flat_map(|other| &other.alternatives).collect();
        for (operator, placed) in operators.into_iter().zip(placements) {
            let mut pieces = pieces.clone();
            pieces[1].part = Part::Token(operator);
            self.add_form(sort, pieces, declaration, placed)?;
        }
        Ok(())
    }

    /// `placed` says where the form stands in the order of precedence.
    fn add_form(
        &mut self,
        sort: SortId,
        pieces: Vec<Piece>,
        declaration: &FormDeclaration,
        placed: &'a FormDeclaration,
    ) -> Result<(), Diagnostic> {
        let slots = |piece: &Piece| {
            if let Part::Slot { sort, .. } = piece.part {
                sort
            } else {
                None
            }
        };
        let kids: Vec<SortId> = pieces.iter().filter_map(slots).collect();
        let form = Form {
            pieces,
            meaning: if self.elements.contains(&sort) {
                Meaning::Element
            } else {
                Meaning::Object
            },
            family: self.grammar.sort(sort).family,
            span: placed.span,
            ..Form::default()
        };
        let pattern = form.pattern();
        let same = |other: &Form| {
            other.family == form.family
                && other.is_object() == form.is_object()
                && other.pattern() == pattern
        };
        let kind = match self.grammar.forms.iter().position(same) {
            Some(index) => Kind(index as u16),
            None => self.grammar.add_form(form),
        };
        self.declared.extend(
            self.grammar
                .form(kind)
                .is_object()
                .then_some((kind, placed)),
        );
        self.membership.add_production(
            &self.grammar,
            kind,
            Production { sort, kids },
            placed.span,
        )?;
        for (name, scope) in &declaration.binds {
            let binding = Binding {
                name: self.operand(declaration, name)?,
                scope: self.operand(declaration, scope)?,
            };
            self.membership.require_name(kind, binding.name, name.span);
            let bindings = &mut self.grammar.signature.shapes_mut()[kind.index()].bindings;
            if binding.name != binding.scope && !bindings.contains(&binding) {
                bindings.push(binding);
            }
        }
        Ok(())
    }

    /// The operand that `binds` means: the one of that name, or for `e2` the second plain `e`.
    fn operand(&self, form: &FormDeclaration, word: &Word) -> Result<usize, Diagnostic> {
        let is_operand = |word: &&Word| {
            self.slot(word)
                .is_some_and(|sort| !matches!(self.grammar.sort(sort).domain, Domain::Operators(_)))
        };
        let operands: Vec<&Word> = form.words.iter().filter(is_operand).collect();
        let named = |name: &str| {
            (0..operands.len())
                .filter(|&index| operands[index].text == name)
                .collect::<Vec<_>>()
        };
        let stem = word.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let by_number = || {
            named(stem)
                .get(
                    word.text[stem.len()..]
                        .parse::<usize>()
                        .ok()?
                        .checked_sub(1)?,
                )
                .copied()
        };
        let found = if let [only] = named(&word.text)[..] {
            Some(only)
        } else {
            by_number()
        };
        found.ok_or_else(|| {
            RuleError::NoSuchOperand {
                name: word.text.clone(),
            }
            .at(word.span)
            .also_at(form.span)
        })
    }

    fn add_notation(
        &mut self,
        declaration: &'a FormDeclaration,
        meaning: Span,
    ) -> Result<(), Diagnostic> {
        let pieces = self.pieces(declaration)?;
        let operands = declaration
            .words
            .iter()
            .filter(|word| self.slot(word).is_some());
        let (sorts, parameters): (Vec<_>, Vec<_>) = operands
            .filter_map(|word| self.grammar.metavariable(&word.text))
            .unzip();
        if pieces.len() == 1 && sorts.len() == 1 {
            return Err(RuleError::NotationWithoutToken.at(declaration.span));
        }
        let of_types = !sorts.is_empty()
            && sorts
                .iter()
                .all(|&sort| self.grammar.sort(sort).family == Family::Types);
        let form = Form {
            pieces,
            meaning: Meaning::Sugar(Sugar {
                parameters,
                repeated: declaration
                    .repeated
                    .iter()
                    .filter(|word| self.slot(word).is_some())
                    .filter_map(|word| Some(self.grammar.metavariable(&word.text)?.1))
                    .collect(),
                meaning,
                template: OnceCell::new(),
            }),
            family: if of_types {
                Family::Types
            } else {
                Family::Terms
            },
            span: declaration.span,
            ..Form::default()
        };
        let kind = self.grammar.add_form(form);
        self.grammar.signature.shapes_mut()[kind.index()].kids = sorts;
        self.declared.push((kind, declaration));
        Ok(())
    }

    fn add_function(&mut self, function: &FunctionDeclaration) -> Result<(), Diagnostic> {
        let name = function.name.text.clone();
        if self.grammar.function_named(&name).is_some()
            || self.grammar.metavariable(&name).is_some()
        {
            return Err(RuleError::FunctionNameTaken { name }.at(function.name.span));
        }
        let parameters = function
            .parameters
            .iter()
            .map(|word| self.grammar.expect_sort(word));
        let parameters = parameters.collect::<Result<_, _>>()?;
        let result = self.grammar.expect_sort(&function.result)?;
        self.grammar.functions.push(Function {
            name,
            parameters,
            result,
        });
        Ok(())
    }
}

/// One letter with digits or primes is meant for a metavariable, even if there is no such sort.
pub fn looks_like_slot(word: &Word) -> bool {
    let stem = word
        .text
        .trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    !word.quoted && stem.starts_with(starts_word) && stem.len() == 1
}

fn primitive(word: &Word) -> Option<&'static [Kind]> {
    match word.text.as_str() {
        _ if word.quoted => None,
        "integer" => Some(&[Kind::INT, Kind::BIG_INT]),
        "name" => Some(&[Kind::NAME]),
        "location" => Some(&[Kind::LOCATION]),
        _ => None,
    }
}
