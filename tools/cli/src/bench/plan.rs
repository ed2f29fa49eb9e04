//! Turns the flags into experiments, and into the ways of reading the file that each is measured under.

use anyhow::Result;
use fastrand::Rng;
use wayside::{Info, OpenOptions, PoolSize, Score};

use super::args::{BenchArgs, Sweeps};
use super::corpus::Corpus;
use super::recipe::{Experiment, Op, Parameter, Recipe};
use crate::failure::Usage;
use crate::output::note;

/// One way of reading the file.
pub struct Setting {
    /// A size, or `mmap`.
    pub pool: String,
    pub options: OpenOptions,
    pub cold: bool,
}

pub fn settings(args: &BenchArgs) -> Vec<Setting> {
    let (options, only_mapped) = (args.access.options(), args.mmap && args.pool.is_empty());
    let mut pools: Vec<_> = args.pool.iter().map(|(name, size)| (name.clone(), options.clone().pool(*size))).collect();
    if args.mmap {
        pools.push(("mmap".into(), options.mmap(true)));
    } else if pools.is_empty() {
        pools.push(("2%".into(), options.pool(PoolSize::Percent(2.0))));
    }
    let colds: &[bool] = match (args.cold, args.warm) {
        (true, true) => &[true, false],
        (false, false) => &[!only_mapped],
        (cold, _) => &[cold],
    };
    let each_pool = |&cold: &bool| pools.iter().cloned().map(move |(pool, options)| Setting { pool, options, cold });
    colds.iter().flat_map(each_pool).collect()
}

/// As in the papers, one parameter is swept at a time while the others keep their defaults.
pub fn experiments(args: &BenchArgs, info: &Info) -> Result<Vec<Experiment>> {
    let given = given(&args.sweeps, info)?;
    let plain = |&op: &Op| Experiment { recipe: Recipe::of(op, info), sweep: None, methods: &[] };
    let mut experiments =
        args.suite.map_or_else(|| args.op.iter().map(plain).collect(), |suite| suite.experiments(info));
    for Experiment { recipe, .. } in &mut experiments {
        let implied = (args.suite.is_none() && !args.sweeps.alpha.is_empty()).then_some(Score::Blend);
        recipe.score = args.score.or(implied).unwrap_or(recipe.score);
        recipe.matching = args.matching.unwrap_or(recipe.matching);
        recipe.draw = args.draw.unwrap_or(recipe.draw);
        if !args.sweeps.frequency.is_empty() && args.suite.is_none() && recipe.takes(Parameter::Words) {
            // More words would hide the first one's frequency.
            recipe.values.insert(Parameter::Words, 1.0);
        }
        for (parameter, values) in &given {
            if let (true, &[value]) = (recipe.takes(*parameter), &values[..]) {
                recipe.values.insert(*parameter, value);
            }
        }
    }
    refuse_idle_flags(args, &experiments)?;
    if args.suite.is_none() {
        experiments = experiments.into_iter().flat_map(|plain| swept(plain, &given)).collect();
    }
    for (parameter, values) in &given {
        let mut is_used = false;
        for Experiment { recipe, sweep, .. } in &mut experiments {
            match sweep {
                Some((own, own_values)) if own == parameter => {
                    own_values.clone_from(values);
                    is_used = true;
                }
                _ => is_used |= values.len() == 1 && recipe.takes(*parameter),
            }
        }
        if !is_used {
            let (name, verb) = (parameter.name(), if values.len() == 1 { "takes" } else { "sweeps" });
            return Err(Usage(format!("none of these workloads {verb} {name}; choose another --op or --suite")).into());
        }
    }
    Ok(experiments)
}

/// A flag that changed nothing would make the results look like something that they are not.
fn refuse_idle_flags(args: &BenchArgs, experiments: &[Experiment]) -> Result<()> {
    let any = |takes: fn(&Recipe) -> bool| experiments.iter().any(|experiment| takes(&experiment.recipe));
    let idle = [
        ("--match", args.matching.is_some() && !any(|recipe| matches!(recipe.op, Op::Nearest | Op::Within))),
        ("--score", args.score.is_some() && !any(|recipe| recipe.op == Op::Ranked)),
        ("--draw", args.draw.is_some() && !any(|recipe| recipe.takes(Parameter::Words) || recipe.op == Op::Matrix)),
    ];
    match idle.into_iter().find(|&(_, is_idle)| is_idle) {
        Some((flag, _)) => {
            Err(Usage(format!("none of these workloads takes {flag}; choose another --op or --suite")).into())
        }
        None => Ok(()),
    }
}

fn swept(plain: Experiment, given: &[(Parameter, Vec<f64>)]) -> Vec<Experiment> {
    let lists = given.iter().filter(|(parameter, values)| values.len() > 1 && plain.recipe.takes(*parameter));
    let sweeps: Vec<_> = lists.map(|list| Experiment { sweep: Some(list.clone()), ..plain.clone() }).collect();
    if sweeps.is_empty() { vec![plain] } else { sweeps }
}

fn given(sweeps: &Sweeps, info: &Info) -> Result<Vec<(Parameter, Vec<f64>)>> {
    let real = |counts: &[usize]| counts.iter().map(|&count| count as f64).collect();
    let radii: wayside::Result<_> = sweeps.radius.iter().map(|reach| reach.on(info)).collect();
    let mut given = vec![
        (Parameter::K, real(&sweeps.k)),
        (Parameter::Words, real(&sweeps.words)),
        (Parameter::Frequency, sweeps.frequency.clone()),
        (Parameter::Radius, radii.map_err(|cause| Usage(cause.to_string()))?),
        (Parameter::Lambda, sweeps.lambda.clone()),
        (Parameter::Alpha, sweeps.alpha.clone()),
        (Parameter::Typos, real(&sweeps.typos)),
        (Parameter::Separation, real(&sweeps.separation)),
        (Parameter::Subtractions, real(&sweeps.subtractions)),
        (Parameter::Fragments, real(&sweeps.fragments)),
    ];
    given.retain(|(_, values)| !values.is_empty());
    Ok(given)
}

/// Moves each frequency that no word has to the closest that one has, so that a chart's axis tells the truth, and
/// leaves out of a sweep the separations that no two vertices have.
pub fn fit_to_data(experiment: &mut Experiment, corpus: &Corpus) {
    if let Some(frequency) = experiment.recipe.values.get_mut(&Parameter::Frequency) {
        *frequency = corpus.attainable(*frequency);
    }
    if let Some((Parameter::Frequency, values)) = &mut experiment.sweep {
        values.iter_mut().for_each(|frequency| *frequency = corpus.attainable(*frequency));
        values.dedup();
    }
    if let Some((Parameter::Separation, values)) = &mut experiment.sweep {
        let is_found = |cells: &f64| corpus.pair_apart(*cells as usize, &mut Rng::with_seed(0)).is_ok();
        let (found, missing): (Vec<_>, Vec<_>) = values.iter().copied().partition(is_found);
        if !found.is_empty() {
            missing
                .iter()
                .for_each(|cells| note(format_args!("left out: separation {cells}, which no two vertices have")));
            *values = found;
        }
    }
}
