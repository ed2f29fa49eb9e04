//! Turns the flags into experiments.

use anyhow::{Result, bail};
use clap::ValueEnum;
use fastrand::Rng;
use wayside::{Info, Score};

use super::args::BenchArgs;
use super::corpus::Corpus;
use super::papers;
use super::recipe::{Experiment, Op, Parameter, Recipe};
use super::suites::Suite;
use crate::failure::Usage;
use crate::output::note;

/// As in the papers, one parameter is swept at a time while the others keep their defaults.
pub fn experiments(args: &BenchArgs, info: &Info) -> Result<Vec<Experiment>> {
    let given = given(args, info)?;
    let follows_paper = args.papers || args.suite.is_some();
    let mut experiments = match args.suite {
        Some(paper) if args.papers => papers::experiments(paper, info),
        Some(suite) => suite.experiments(info),
        None if args.papers => {
            Suite::value_variants().iter().flat_map(|&paper| papers::experiments(paper, info)).collect()
        }
        None => args.op.iter().map(|&op| Experiment::single(Recipe::of(op, info), &[])).collect(),
    };
    for Experiment { recipe, .. } in &mut experiments {
        if !follows_paper && !args.sweeps.alpha.is_empty() {
            recipe.score = Score::Blend;
        }
        recipe.score = args.score.unwrap_or(recipe.score);
        recipe.matching = args.matching.unwrap_or(recipe.matching);
        recipe.draw = args.draw.unwrap_or(recipe.draw);
        if !follows_paper && !args.sweeps.frequency.is_empty() && recipe.takes(Parameter::Words) {
            // More words would hide the first one's frequency.
            recipe.values.insert(Parameter::Words, 1.0);
        }
        for (parameter, values) in &given {
            let &[value] = &values[..] else { continue };
            // One tile is the user's own network, which keeps its own places.
            let is_one_tile = *parameter == Parameter::Tiles && value == 1.0;
            if recipe.takes(*parameter) && !is_one_tile {
                recipe.values.insert(*parameter, value);
            }
        }
    }
    refuse_idle_flags(args, &experiments)?;
    if !follows_paper {
        experiments = experiments.into_iter().flat_map(|plain| swept(plain, &given)).collect();
    }
    for (parameter, values) in &given {
        apply_sweep(&mut experiments, *parameter, values)?;
    }
    Ok(experiments)
}

/// Puts a flag's values in place of the experiments' own, and refuses a flag that would change nothing.
fn apply_sweep(experiments: &mut Vec<Experiment>, parameter: Parameter, values: &[f64]) -> Result<()> {
    let mut is_used = false;
    for experiment in experiments.iter_mut() {
        if experiment.swept() == Some(parameter) {
            experiment.sweep = Some((parameter, values.to_vec()));
            is_used = true;
        } else if values.len() == 1 && experiment.recipe.takes(parameter) {
            is_used = true;
        }
    }
    if is_used {
        return Ok(());
    }
    // A suite sweeps no files by itself, so it gains an experiment like its first that can.
    let model = experiments.iter().find(|experiment| experiment.recipe.takes(parameter));
    if let Some(model) = model.filter(|_| parameter.needs_new_file()) {
        experiments.push(Experiment { sweep: Some((parameter, values.to_vec())), ..model.clone() });
        return Ok(());
    }
    let verb = if values.len() == 1 { "takes" } else { "sweeps" };
    bail!(Usage(format!("none of these workloads {verb} {}; choose another --op or --suite", parameter.name())))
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

/// The values of each sweep flag that was used.
fn given(args: &BenchArgs, info: &Info) -> Result<Vec<(Parameter, Vec<f64>)>> {
    let sweeps = &args.sweeps;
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
    given.extend(args.file_sweeps.lists().map(|(parameter, values)| (parameter, real(values))));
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
        for frequency in values.iter_mut() {
            *frequency = corpus.attainable(*frequency);
        }
        values.dedup();
    }
    if let Some((Parameter::Separation, values)) = &mut experiment.sweep {
        let is_found = |cells: &f64| corpus.pair_apart(*cells as usize, &mut Rng::with_seed(0)).is_ok();
        let (found, missing): (Vec<_>, Vec<_>) = values.iter().copied().partition(is_found);
        if !found.is_empty() {
            for cells in missing {
                note(format_args!("left out: separation {cells}, which no two vertices have"));
            }
            *values = found;
        }
    }
}
