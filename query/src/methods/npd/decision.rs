//! An expression as a chain of tests, which is quicker to run for every vertex and edge than its tree is to walk.

use crate::exec::syntax::Expression;

/// The two ends of every chain, past the index of any test.
const NO: usize = usize::MAX - 1;
const YES: usize = usize::MAX;

struct Test {
    term: usize,
    /// What comes next if the term fails, and if it holds.
    next: [usize; 2],
}

pub(super) struct Decision {
    tests: Vec<Test>,
    first: usize,
}

impl Decision {
    pub fn new(formula: &Expression<usize>) -> Self {
        let mut decision = Self { tests: Vec::new(), first: NO };
        decision.first = decision.add(formula, NO, YES);
        decision
    }

    /// Adds the tests of `part`, and returns the first of them.
    fn add(&mut self, part: &Expression<usize>, if_no: usize, if_yes: usize) -> usize {
        match part {
            &Expression::Term(term) => {
                self.tests.push(Test { term, next: [if_no, if_yes] });
                self.tests.len() - 1
            }
            Expression::Not(inner) => self.add(inner, if_yes, if_no),
            Expression::And(parts) => parts.iter().rfold(if_yes, |rest, part| self.add(part, if_no, rest)),
            Expression::Or(parts) => parts.iter().rfold(if_no, |rest, part| self.add(part, rest, if_yes)),
        }
    }

    /// Whether the expression holds; `None` if it comes to a term that gives `None`.
    #[inline(always)]
    pub fn decide(&self, term_holds: impl Fn(usize) -> Option<bool>) -> Option<bool> {
        let mut at = self.first;
        while let Some(test) = self.tests.get(at) {
            at = if term_holds(test.term)? { test.next[1] } else { test.next[0] };
        }
        Some(at == YES)
    }
}
