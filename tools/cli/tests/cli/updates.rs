use crate::town::Town;

const CAFES: &str = "nearest db cafe --from vertex:1";

#[test]
fn put_delete_and_compact_change_the_answers() {
    let town = Town::new();
    town.write("new.csv", "id,keywords,vertex\nf,cafe,1\na,cafe,5\n");
    assert!(town.ok("put db new.csv").starts_with("Inserted 1 place and replaced 1;"));
    assert_eq!(town.ids(CAFES), "f b a");
    town.write("gone.txt", "\u{feff}b\r\n\r\nf\r\n");
    assert!(town.ok("delete db f --ids gone.txt").starts_with("Deleted 2 places;"));
    assert_eq!(town.ids(CAFES), "a");
    town.ok("compact db");
    assert_eq!(town.ids(CAFES), "a");
    assert_eq!(town.json("info db --format json")["pending_changes"], 0);
    town.ok("check db");
    town.ok("compact db --rebuild");
    assert_eq!(town.ids(CAFES), "a");
}

#[test]
fn a_bad_row_changes_nothing() {
    let town = Town::new();
    for (rows, message) in [
        ("id,keywords,vertex\nf,cafe,1\ng,cafe,99\n", "line 3"),
        ("id,keywords,vertex\nf,cafe,1\nf,cafe,2\n", "used twice"),
        ("keywords,vertex\ncafe,1\n", "needs an id"),
    ] {
        town.write("new.csv", rows);
        town.fails("put db new.csv", 1, message);
    }
    town.fails("delete db a nobody", 1, "no place \"nobody\"\nNothing was changed.");
    assert_eq!(town.ids(CAFES), "a b");

    town.write("new.csv", "id,keywords,vertex\ng,cafe,99\nf,cafe,1\n");
    town.ok("put db new.csv --skip-bad-rows");
    town.ok("delete db a nobody --ignore-missing");
    assert_eq!(town.ids(CAFES), "f b");
}
