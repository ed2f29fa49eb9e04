/// The hidden lines that start a documentation example. They leave `db` open at `path`, on the crate's example street.
macro_rules! street {
    () => {
        concat!(
            "# use wayside::*;\n",
            "# let mut network = Network::new(Unit::Metres, Space::Abstract);\n",
            "# (1..5).try_for_each(|id| network.add_road(Road::two_way(id, id + 1, 100.0)))?;\n",
            "# let mut builder = Builder::new(network, BuildOptions::new())?;\n",
            "# builder.add_place(&Place::new(\"aalto\", Location::Vertex(2)).category(\"cafe\").keywords([\"wifi\"]))?;\n",
            "# builder.add_place(&Place::new(\"chemist\", Location::Vertex(3)).category(\"pharmacy\"))?;\n",
            "# builder.add_place(&Place::new(\"kiosk\", Location::Vertex(3)).category(\"cafe\"))?;\n",
            "# builder.add_place(&Place::new(\"ursula\", Location::Vertex(5)).category(\"cafe\"))?;\n",
            "# let folder = tempfile::tempdir()?;\n",
            "# let path = folder.path().join(\"street.wayside\");\n",
            "# builder.write(&path)?;\n",
            "# let db = Database::open(&path)?;",
        )
    };
}

pub(crate) use street;
