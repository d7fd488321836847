//! Every configuration that can be reached, whichever rules are taken.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::Limit;
use crate::engine::solver::Derivation;
use crate::engine::stepper::{Engine, Status};
use crate::language::{Configuration, RuleId};
use crate::term::UpToRenaming;

/// Each edge keeps a new path through its term, so deep terms allow fewer.
const MOST_RULE_USES: usize = 2_000_000;

/// Each result is hashed whole, so large ones allow fewer too.
const NODES_A_CONFIGURATION: usize = 5_000;
const FEWEST_NODES: usize = 500_000;

/// A term that has grown so many times over, and past so many nodes, is taken to grow for ever.
const MOST_GROWTH: usize = 100;
const ALWAYS_ALLOWED: usize = 5_000;

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub rules: Vec<RuleId>,
}

pub struct Graph {
    /// The start first, then by distance from it.
    pub configurations: Vec<Configuration>,
    pub edges: Vec<Edge>,
    /// The configurations that take no step.
    pub finals: Vec<(usize, Status)>,
    /// Why it is incomplete, if it is.
    pub limit: Option<Limit>,
}

impl Graph {
    pub fn explore(engine: &Engine, start: &Configuration, most: u64) -> Graph {
        Graph::by_steps(engine, start, most, |configuration| {
            engine.steps(configuration)
        })
    }

    /// `steps_of` gives every derivation of a step.
    pub fn by_steps(
        engine: &Engine,
        start: &Configuration,
        most: u64,
        mut steps_of: impl FnMut(&Configuration) -> Result<Vec<Rc<Derivation>>, Limit>,
    ) -> Graph {
        let mut graph = Graph {
            configurations: vec![start.clone()],
            edges: vec![],
            finals: vec![],
            limit: None,
        };
        let mut nodes_left = usize::try_from(most)
            .unwrap_or(usize::MAX)
            .saturating_mul(NODES_A_CONFIGURATION)
            .max(FEWEST_NODES);
        let largest = start
            .size_up_to(nodes_left)
            .saturating_mul(MOST_GROWTH)
            .max(ALWAYS_ALLOWED);
        let mut affords = |configuration: &Configuration| {
            let size = configuration.size_up_to(nodes_left);
            nodes_left -= size;
            nodes_left > 0 && size <= largest
        };
        if !affords(start) {
            return Graph {
                limit: Some(Limit::GraphSize(1)),
                ..graph
            };
        }
        let key = |configuration: &Configuration| {
            UpToRenaming(engine.signature(), configuration.0.clone())
        };
        let mut numbers = FxHashMap::from_iter([(key(start), 0)]);
        let mut from = 0;
        let mut rule_uses = 0;
        while let Some(configuration) = graph.configurations.get(from).cloned() {
            let steps = match steps_of(&configuration) {
                Ok(steps) => steps,
                Err(limit) => {
                    return Graph {
                        limit: Some(limit),
                        ..graph
                    };
                }
            };
            if steps.is_empty() {
                graph.finals.push((from, engine.ending(&configuration)));
            }
            for derivation in steps {
                let result = derivation.result();
                let count = graph.configurations.len();
                if !affords(&result) || rule_uses > MOST_RULE_USES {
                    return Graph {
                        limit: Some(Limit::GraphSize(count)),
                        ..graph
                    };
                }
                if !numbers.contains_key(&key(&result)) && count as u64 >= most {
                    graph.limit = Some(Limit::Configurations(count));
                    continue;
                }
                let to = *numbers.entry(key(&result)).or_insert_with(|| {
                    graph.configurations.push(result);
                    count
                });
                let rules = derivation.step(engine).rules;
                rule_uses += rules.len();
                graph.edges.push(Edge { from, to, rules });
            }
            from += 1;
        }
        graph
    }

    /// Whether some run comes back to a configuration, and so may never end.
    pub fn has_cycle(&self) -> bool {
        let mut incoming = vec![0; self.configurations.len()];
        for edge in &self.edges {
            incoming[edge.to] += 1;
        }
        let mut free = Vec::from_iter((incoming[0] == 0).then_some(0));
        while let Some(node) = free.pop() {
            let first = self.edges.partition_point(|edge| edge.from < node);
            for edge in self.edges[first..]
                .iter()
                .take_while(|edge| edge.from == node)
            {
                incoming[edge.to] -= 1;
                free.extend((incoming[edge.to] == 0).then_some(edge.to));
            }
        }
        incoming.iter().any(|&count| count > 0)
    }
}
