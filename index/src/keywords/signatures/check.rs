//! Verifies every list, signature and tree against the points file.

use wayside_storage::Result;

use super::{ImportedPlaces, Inverted};
use crate::view::View;

impl Inverted {
    pub(crate) fn check(&self, view: &View<'_>) -> Result<()> {
        let Self { trees, lists, signatures, cut_signatures, pairs } = self;
        let lacks_its_base = (signatures.is_some() && lists.is_none())
            || (signatures.is_none() && (cut_signatures.is_some() || pairs.is_some()));
        if lacks_its_base {
            return Err(view.inconsistent("the catalog lists signatures without the index that they need"));
        }
        if trees.is_none() && lists.is_none() {
            return Ok(());
        }
        let source = ImportedPlaces::read(view)?;
        if let Some(trees) = trees {
            trees.check(view, &source)?;
        }
        if let Some(pairs) = pairs {
            pairs.check(view, &source)?;
        }
        let Some(lists) = lists else { return Ok(()) };
        let cut = match cut_signatures {
            Some(cut) => Some((&cut.signatures, cut.check_cuts(view, &source)?)),
            None => None,
        };
        lists.0.check(view)?;
        if let Some(signatures) = signatures {
            signatures.blocks.check(view)?;
        }
        if let Some((signatures, _)) = &cut {
            signatures.blocks.check(view)?;
        }
        for word in source.words() {
            let list = source.list(word);
            lists.check_term(view, word, &list)?;
            if let Some(signatures) = signatures {
                signatures.check_term(view, word, &list, |entry| entry.site)?;
            }
            if let Some((signatures, bits)) = &cut {
                signatures.check_term(view, word, &list, |entry| bits[entry.place as usize])?;
            }
        }
        Ok(())
    }
}
