//! The number of parse trees in a forest.
//!
//! A node has the sum, over its derivations, of the product of its parts' counts. Every node
//! derives some tree, so a cycle that the root reaches can be gone round any number of times.

use super::parser::{Forest, NodeId, Parts};
use crate::automata::{Budget, OverBudget};
use num_bigint::BigUint;

/// What a multiplication costs beyond its words.
const PRODUCT_STEPS: u64 = 8;

#[derive(Clone)]
enum Visit {
    Unseen,
    OnPath,
    Counted(BigUint),
}

/// Returns nothing if there are infinitely many.
pub fn count_parses(forest: &Forest, budget: &mut Budget) -> Result<Option<BigUint>, OverBudget> {
    let derivations = |id: NodeId| forest.node(id).others.iter().chain([&forest.node(id).best]);
    let parts = |id: NodeId| derivations(id).flatten().flatten().copied();
    let mut visits = vec![Visit::Unseen; forest.nodes.len()];
    let mut total = BigUint::ZERO;
    for &root in &forest.roots {
        // Depth first, so that a node is counted after all its parts.
        let mut path = vec![(root, parts(root))];
        while let Some((id, unvisited)) = path.last_mut() {
            visits[*id as usize] = Visit::OnPath;
            match unvisited.find(|&part| !matches!(visits[part as usize], Visit::Counted(_))) {
                Some(part) if matches!(visits[part as usize], Visit::OnPath) => return Ok(None),
                Some(part) => path.push((part, parts(part))),
                None => {
                    let mut count = BigUint::ZERO;
                    for derivation in derivations(*id) {
                        count += product(derivation, &visits, budget)?;
                    }
                    if *id == root {
                        total += &count;
                    }
                    visits[*id as usize] = Visit::Counted(count);
                    path.pop();
                }
            }
        }
    }
    Ok(Some(total))
}

fn product(parts: &Parts, visits: &[Visit], budget: &mut Budget) -> Result<BigUint, OverBudget> {
    let words = |count: &BigUint| count.bits().div_ceil(64);
    let mut product = BigUint::from(1u8);
    for &part in parts.iter().flatten() {
        if let Visit::Counted(count) = &visits[part as usize] {
            let left = words(&product);
            let right = words(count);
            budget.spend((left * right / 4).saturating_add(PRODUCT_STEPS + left + right))?;
            product *= count;
        }
    }
    Ok(product)
}
