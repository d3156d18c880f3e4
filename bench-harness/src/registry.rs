//! The schemes and set structures that get rows in the tables.

use anyhow::{Result, ensure};
use stuckat::engines::{SetVisitor, visit_sets};
use stuckat::{FaultSet, Scheme};

use crate::options::Options;
use crate::sections::Structure;

/// The built-in schemes and set structures, and those that another crate adds.
#[must_use]
pub struct Registry {
    pub(crate) schemes: Vec<&'static dyn Scheme>,
    pub(crate) structures: Vec<Structure>,
    is_extended: bool,
}

impl SetVisitor for Registry {
    fn visit<S: FaultSet>(&mut self, sets: &'static str) {
        self.structures.push(Structure::new::<S>(sets));
    }
}

impl Registry {
    /// Those of stuckat.
    pub fn built_in() -> Self {
        let mut registry = Self { schemes: stuckat::schemes().to_vec(), structures: Vec::new(), is_extended: false };
        visit_sets(&mut registry);
        registry
    }

    /// Adds a scheme, under a name that no other has.
    pub fn scheme(mut self, scheme: &'static dyn Scheme) -> Self {
        self.schemes.push(scheme);
        Self { is_extended: true, ..self }
    }

    /// Adds a structure for the deductive engine's sets, under a name that no other has.
    pub fn sets<S: FaultSet>(mut self, name: &'static str) -> Self {
        self.visit::<S>(name);
        Self { is_extended: true, ..self }
    }

    pub(crate) fn is_extended(&self) -> bool {
        self.is_extended
    }

    /// Only those that `--schemes` and `--sets` name.
    pub(crate) fn chosen_by(mut self, options: &Options) -> Result<Self> {
        keep_chosen(&mut self.schemes, "--schemes", &options.schemes, |scheme| scheme.name())?;
        keep_chosen(&mut self.structures, "--sets", &options.sets, Structure::name)?;
        Ok(self)
    }
}

fn keep_chosen<T>(items: &mut Vec<T>, flag: &str, chosen: &[String], name: impl Fn(&T) -> &'static str) -> Result<()> {
    let names: Vec<&str> = items.iter().map(&name).collect();
    for (place, name) in names.iter().enumerate() {
        ensure!(!names[..place].contains(name), "the name `{name}` is registered twice");
    }
    for name in chosen {
        ensure!(names.contains(&name.as_str()), "{flag}: there is no `{name}`, only {}", names.join(", "));
    }
    items.retain(|item| chosen.is_empty() || chosen.iter().any(|chosen| chosen == name(item)));
    Ok(())
}
