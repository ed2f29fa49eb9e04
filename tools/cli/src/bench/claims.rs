//! What each paper claims, in our words, and which of our measurements bear on it.

use super::results::Metric;
use super::suites::Suite;

pub struct Paper {
    pub name: &'static str,
    pub authors: &'static str,
    /// What it is for.
    pub subject: &'static str,
    /// What the names of its methods mean.
    pub methods: &'static str,
    /// How the run follows the paper's setting, and where it differs enough to change a result.
    pub setting: &'static str,
    /// The first is the headline, and its experiment gives the paper's chart.
    pub claims: &'static [Claim],
}

/// That `challenger` costs less than `baseline`.
pub struct Claim {
    pub text: &'static str,
    /// Where the paper says so.
    pub source: &'static str,
    /// The title of the experiment that tests it.
    pub experiment: &'static str,
    pub metric: Metric,
    pub challenger: Point,
    pub baseline: Point,
    /// The least ratio that the paper's words mean, if they give a size. "Several times" is taken as 3.
    pub factor: Option<f64>,
}

/// One method at one value of the swept parameter.
pub struct Point {
    pub method: &'static str,
    pub value: Option<f64>,
}

const fn at(method: &'static str, value: f64) -> Point {
    Point { method, value: Some(value) }
}

pub fn of(paper: Suite) -> &'static Paper {
    match paper {
        Suite::KSpin => &K_SPIN,
        Suite::GTree => &G_TREE,
        Suite::Makr => &MAKR,
        Suite::Diversified => &DIVERSIFIED,
        Suite::Npd => &NPD,
    }
}

const K_SPIN: Paper = Paper {
    name: "K-SPIN",
    authors: "Abeywickrama, Cheema and Khan",
    subject: "The nearest or best places with some words, from a separate index for each word.",
    methods: "ks-labels, ks-ch and ks-gtree are K-SPIN with distances from labels, a contraction hierarchy and the \
              G-tree. gtree is the G-tree's own search.",
    setting: "The paper times queries in memory, on the 24 million vertices of the United States, and finds that the \
              lead grows with the network. Every word with more than ρ places gets a Voronoi diagram here too. Our \
              kspin index also holds a record for each place of each word, which ρ does not shrink.",
    claims: &[
        Claim {
            text: "An index for each word answers top-k queries at least several times as fast as the G-tree, which \
                   mixes all words in one tree.",
            source: "section 7.2, Figure 9",
            experiment: "ranked (ratio) by k",
            metric: Metric::Time,
            challenger: at("ks-labels", 10.0),
            baseline: at("gtree", 10.0),
            factor: Some(3.0),
        },
        Claim {
            text: "Even with the G-tree for its distances, K-SPIN does fewer matrix operations than the G-tree's own \
                   search, as it follows fewer false leads.",
            source: "section 7.4.2, Figure 16",
            experiment: "ranked (ratio) by k",
            metric: Metric::Counter("matrix_operations"),
            challenger: at("ks-gtree", 10.0),
            baseline: at("gtree", 10.0),
            factor: None,
        },
        Claim {
            text: "Approximate diagrams with ρ = 5 make the index 18 times smaller than exact ones.",
            source: "section 6.1, Figure 6(a)",
            experiment: "ranked (ratio) by voronoi-rho",
            metric: Metric::IndexBytes("kspin"),
            challenger: at("ks-ch", 5.0),
            baseline: at("ks-ch", 1.0),
            factor: Some(18.0),
        },
    ],
};

const G_TREE: Paper = Paper {
    name: "G-tree",
    authors: "Zhong, Li, Tan, Zhou and Gong",
    subject: "Distances, paths and nearest places, from a tree of subgraphs with matrices between their borders.",
    methods: "ine expands the network from the origin, ch is a contraction hierarchy, and alt is A* with landmarks.",
    setting: "The paper times queries in memory, with places on a random 1% of Colorado's vertices. Here the places \
              are those of a word about as frequent. Real places cluster, and expansion does well where the nearest \
              are close. A hierarchy's searches are short on a small network, which leaves the matrices less to save.",
    claims: &[
        Claim {
            text: "With places on 1% of the vertices, the G-tree finds the k nearest about ten times as fast as \
                   network expansion.",
            source: "section 7.3, Figure 12(a)",
            experiment: "nearest by k",
            metric: Metric::Time,
            challenger: at("gtree", 10.0),
            baseline: at("ine", 10.0),
            factor: Some(10.0),
        },
        Claim {
            text: "It gives the distance between two random vertices about five times as fast as a contraction \
                   hierarchy.",
            source: "section 7.3, Figure 11(a)",
            experiment: "distance",
            metric: Metric::Time,
            challenger: Point { method: "gtree", value: None },
            baseline: Point { method: "ch", value: None },
            factor: Some(5.0),
        },
    ],
};

const MAKR: Paper = Paper {
    name: "MAKR",
    authors: "Yao, Tang and Li",
    subject: "The cheapest route that passes a place for each of several words, which may be misspelt.",
    methods: "per-full and per-partial are exact. lmp1 and lmp2 (local minimum path) and gmp (global) are greedy.",
    setting: "The paper keeps the network on disk, with landmark distances inside the adjacency lists, and takes its \
              FilterTrees from a string library. Pinning both leaves them no reads of their own. Our exact search \
              prunes more than the paper's: it costs each leg once, and bounds a path by every word that it lacks. \
              That leaves the greedy methods less to gain, above all when words have few places.",
    claims: &[
        Claim {
            text: "A greedy route, by the global minimum path, is found orders of magnitude faster than the best one.",
            source: "section 7.2, Figure 9",
            experiment: "via by words",
            metric: Metric::Time,
            challenger: at("gmp", 6.0),
            baseline: at("per-partial", 6.0),
            factor: Some(100.0),
        },
        Claim {
            text: "The exact search is faster when it refines one leg at a time than when it refines whole paths.",
            source: "section 7.2, Figure 9",
            experiment: "via by words",
            metric: Metric::Time,
            challenger: at("per-partial", 6.0),
            baseline: at("per-full", 6.0),
            factor: None,
        },
        Claim {
            text: "The global minimum path comes much closer to the best route than the first local method, which \
                   costs about 1.6 times the best.",
            source: "section 7.2, Figure 10",
            experiment: "via by words",
            metric: Metric::CostRatio,
            challenger: at("gmp", 6.0),
            baseline: at("lmp1", 6.0),
            factor: None,
        },
    ],
};

const DIVERSIFIED: Paper = Paper {
    name: "Diversified search",
    authors: "Zhang, Zhang, Zhang, Lin, Cheema and Wang",
    subject: "The places within a radius that have all the words, and a few of them that are near but spread out.",
    methods: "ir has an R-tree for each word, and if an inverted file. sif adds signatures, sif-p cuts crowded edges, \
              and sif-g indexes pairs of words. seq fetches every match before it chooses, and com prunes as it goes.",
    setting: "As in the paper, pages have 4096 bytes and signatures are in memory. Its pool is 2% of the network's \
              data, and ours 2% of the file. Places are generated like its synthetic ones: 15 Zipf words each, on \
              crowded edges. A page of a list holds many edges and is read if any one of them passes, so signatures \
              save fewer pages than false hits, and least when lists are short. Diversified search is \
              judged at one word, not the paper's three: it can prune only when more than k places match.",
    claims: &[
        Claim {
            text: "Signatures spare the inverted file many reads, by passing over edges that lack one of the words.",
            source: "section 5.1, Figure 7",
            experiment: "within by words",
            metric: Metric::KeywordIndexReads,
            challenger: at("sif", 3.0),
            baseline: at("if", 3.0),
            factor: None,
        },
        Claim {
            text: "Cutting crowded edges into pieces, each with a signature, avoids still more false hits.",
            source: "section 5.1, Figures 7 and 9",
            experiment: "within by words",
            metric: Metric::Counter("false_hits"),
            challenger: at("sif-p", 3.0),
            baseline: at("sif", 3.0),
            factor: None,
        },
        Claim {
            text: "Pruning by diversity during the search is much faster than fetching every match first.",
            source: "section 5.2, Figure 12",
            experiment: "diverse by words",
            metric: Metric::Time,
            challenger: at("com", 1.0),
            baseline: at("seq", 1.0),
            factor: None,
        },
    ],
};

const NPD: Paper = Paper {
    name: "NPD-index",
    authors: "Luo, Luo, Zhou, Cong, Guan and Yong",
    subject: "The parts of a network near some words and far from others, from fragments that each answer alone.",
    methods: "shards has a file for each fragment, and its pages are their sum. npd has all fragments in one file, and \
              expand uses no index.",
    setting: "The paper gives each fragment of Britain or Australia a machine. Here the shards answer in turn, in \
              memory, and a query takes the slowest one's time plus that of uniting the parts. Uniting does not \
              shrink with more fragments, and neither does the work of one that holds most of the places.",
    claims: &[
        Claim {
            text: "Doubling the fragments about halves the response time, so 16 answer about eight times as fast as 2.",
            source: "section 6, experiment 6, Figures 12 and 13",
            experiment: "cover by fragments",
            metric: Metric::Time,
            challenger: at("shards", 16.0),
            baseline: at("shards", 2.0),
            factor: Some(8.0),
        },
        Claim {
            text: "Fragments, each on its own machine, cope with several words better than one machine does.",
            source: "section 6, experiment 3, Figures 10 and 11",
            experiment: "cover by fragments",
            metric: Metric::Time,
            challenger: at("shards", 16.0),
            baseline: at("expand", 16.0),
            factor: None,
        },
    ],
};
