//! Where to cut one edge (section 3.3).
//!
//! A run of places is a false hit for a query when it has all the words between them but no one place has them all. It
//! then costs as much as it has places. The cuts should make that cost least over a workload of queries.

use crate::places::WordId;

/// A longer edge is cut only between this many equal runs, since the table of costs is quadratic.
const MOST_RUNS: usize = 256;

/// A place's words, ascending, each with how often it occurs.
pub(super) type PlaceWords<'a> = &'a [(WordId, u32)];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct WeightedQuery {
    pub words: Vec<WordId>,
    /// How often it is asked.
    pub weight: u64,
}

/// The cost of every virtual edge that one edge could have (equation 7).
pub(super) struct FalseHits {
    /// Where cuts may fall, as counts of places before them, with both ends of the edge.
    borders: Vec<usize>,
    /// For each two borders, the weight of the queries for which the places between are a false hit.
    weights: Vec<Vec<i64>>,
}

impl FalseHits {
    pub fn new(places: &[PlaceWords<'_>], queries: &[WeightedQuery]) -> Self {
        let runs = places.len().min(MOST_RUNS);
        let borders: Vec<usize> = (0..=runs).map(|run| run * places.len() / runs).collect();
        // Rows hold differences at first, so that a query costs one step for each start.
        let mut weights = vec![vec![0; runs + 2]; runs];
        for WeightedQuery { words, weight } in queries {
            // The places from `start` up to a border pass the signature test once they have had each word, and stop
            // being a false hit once one of them has all. These are the first such borders.
            let mut has_word_by = vec![runs + 1; words.len()];
            let mut matches_by = runs + 1;
            for start in (0..runs).rev() {
                for place in &places[borders[start]..borders[start + 1]] {
                    let mut has_all = true;
                    for (word, border) in words.iter().zip(&mut has_word_by) {
                        if place.binary_search_by_key(word, |&(id, _)| id).is_ok() {
                            *border = start + 1;
                        } else {
                            has_all = false;
                        }
                    }
                    if has_all {
                        matches_by = start + 1;
                    }
                }
                let passes_by = has_word_by.iter().copied().max().unwrap_or(matches_by);
                weights[start][passes_by] += *weight as i64;
                weights[start][matches_by] -= *weight as i64;
            }
        }
        for row in &mut weights {
            for end in 1..row.len() {
                row[end] += row[end - 1];
            }
        }
        Self { borders, weights }
    }

    fn cost(&self, start: usize, end: usize) -> i64 {
        self.weights[start][end] * (self.borders[end] - self.borders[start]) as i64
    }

    /// Makes the best single cut again and again, while that helps. Returns the places before each cut, ascending.
    pub fn cut_greedily(&self, most: usize) -> Vec<usize> {
        let mut chosen = vec![0, self.weights.len()];
        for _ in 0..most {
            let changes = chosen.windows(2).flat_map(|ends| {
                let (start, end) = (ends[0], ends[1]);
                (start + 1..end)
                    .map(move |cut| (self.cost(start, cut) + self.cost(cut, end) - self.cost(start, end), cut))
            });
            let Some((_, cut)) = changes.min().filter(|&(change, _)| change < 0) else { break };
            chosen.insert(chosen.partition_point(|&border| border < cut), cut);
        }
        chosen[1..chosen.len() - 1].iter().map(|&cut| self.borders[cut]).collect()
    }

    /// The cheapest cuts, and as few as are that cheap (Algorithm 4). Fixing the last cut, where the paper fixes any,
    /// reaches the same optimum in cuts × places² steps.
    pub fn cut_exactly(&self, most: usize) -> Vec<usize> {
        let runs = self.weights.len();
        // For each allowance of cuts and each end: the least cost up to there, and the last cut (0 for none).
        let mut best = vec![(0..=runs).map(|end| (self.cost(0, end), 0)).collect::<Vec<_>>()];
        for fewer in 0..most {
            let least = |end| {
                let options = (1..end).map(|cut| (best[fewer][cut].0 + self.cost(cut, end), cut));
                options.fold(best[0][end], Ord::min)
            };
            best.push((0..=runs).map(least).collect());
        }
        let needed = best.iter().position(|row| row[runs].0 == best[most][runs].0).unwrap_or(most);
        let mut cuts = Vec::new();
        let mut end = runs;
        for row in best[..=needed].iter().rev() {
            end = row[end].1;
            if end > 0 {
                cuts.push(self.borders[end]);
            }
        }
        cuts.reverse();
        cuts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counted(words: &[WordId]) -> Vec<(WordId, u32)> {
        words.iter().map(|&word| (word, 1)).collect()
    }

    fn table(places: &[Vec<WordId>], queries: &[WeightedQuery]) -> FalseHits {
        let places: Vec<_> = places.iter().map(|words| counted(words)).collect();
        FalseHits::new(&places.iter().map(Vec::as_slice).collect::<Vec<_>>(), queries)
    }

    /// Equation 6, straight from the definition.
    fn plain_cost(places: &[Vec<WordId>], queries: &[WeightedQuery], cuts: &[usize]) -> u64 {
        let borders = [&[0], cuts, &[places.len()]].concat();
        let cost = |run: &[Vec<WordId>], WeightedQuery { words, weight }: &WeightedQuery| {
            let passes = words.iter().all(|word| run.iter().any(|place| place.contains(word)));
            let matches = run.iter().any(|place| words.iter().all(|word| place.contains(word)));
            u64::from(passes && !matches) * run.len() as u64 * weight
        };
        borders.windows(2).flat_map(|ends| queries.iter().map(|query| cost(&places[ends[0]..ends[1]], query))).sum()
    }

    #[test]
    fn figure_3_has_the_papers_false_hit_costs() {
        let places = [vec![1, 3], vec![2, 3], vec![1], vec![4], vec![1, 4]];
        let queries = [[1, 3], [2, 4], [1, 2]].map(|words| WeightedQuery { words: words.into(), weight: 1 });
        let each = queries.clone().map(|query| table(&places, &[query]));
        assert_eq!(each.each_ref().map(|costs| costs.cost(0, 5)), [0, 5, 5]);
        assert_eq!(each.each_ref().map(|costs| costs.cost(0, 2) + costs.cost(2, 5)), [0, 0, 2]);

        let all = table(&places, &queries);
        assert_eq!([all.cut_greedily(1), all.cut_exactly(1)], [[2], [2]]);
        assert_eq!([all.cut_greedily(3), all.cut_exactly(3)], [[1, 2], [1, 2]]);
        assert_eq!(plain_cost(&places, &queries, &[1, 2]), 0);
    }

    #[test]
    fn exact_cuts_equal_enumeration_and_greedy_ones_never_do_harm() {
        let mut greedy_losses = 0;
        for seed in 0..400 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (count, most) = (rng.usize(1..10), rng.usize(..5));
            let mut words = |odds| (0..6).filter(|_| rng.u8(..odds) == 0).collect::<Vec<WordId>>();
            let places: Vec<_> = (0..count).map(|_| words(3)).collect();
            let queries: Vec<_> = (1..12).map(|weight| WeightedQuery { words: words(2), weight }).collect();
            let every = (0..1 << (count - 1)).map(|set| (1..count).filter(|cut| set >> (cut - 1) & 1 == 1).collect());
            let rate = |cuts: Vec<usize>| (plain_cost(&places, &queries, &cuts), cuts.len());
            let least = every.map(rate).filter(|&(_, cuts)| cuts <= most).min().unwrap();
            let costs = table(&places, &queries);
            assert_eq!(rate(costs.cut_exactly(most)), least, "seed {seed}");
            let (greedy, cuts) = rate(costs.cut_greedily(most));
            assert!(cuts <= most && greedy <= rate(Vec::new()).0 && (most > 1 || greedy == least.0), "seed {seed}");
            greedy_losses += usize::from(greedy > least.0);
        }
        assert!(greedy_losses > 0);
    }

    #[test]
    fn a_very_long_edge_is_cut_between_runs() {
        let places: Vec<_> = (0..4096).map(|place| vec![if place < 1024 { 1 } else { 2 }]).collect();
        let costs = table(&places, &[WeightedQuery { words: vec![1, 2], weight: 1 }]);
        assert_eq!([costs.cut_greedily(3), costs.cut_exactly(3)], [[1024], [1024]]);
    }
}
