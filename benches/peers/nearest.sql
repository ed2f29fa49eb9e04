-- Indexes the loaded tables, and defines the search that is timed.
CREATE EXTENSION pgrouting CASCADE;

CREATE TABLE edges AS
SELECT * FROM (
    SELECT row_number() OVER () AS id, source, target, cost, reverse_cost,
           ST_MakeLine(ST_Point(a.x, a.y), ST_Point(b.x, b.y)) AS geom
    FROM roads JOIN vertices a ON a.id = source JOIN vertices b ON b.id = target
) AS lines ORDER BY geom;
CREATE INDEX ON edges USING gist (geom);

CREATE TABLE spots AS SELECT word, id, ST_Point(x, y) AS geom FROM places JOIN vertices USING (id);
CREATE INDEX ON spots USING gist (geom);
VACUUM ANALYZE;

-- The costs of the k nearest places over the roads in a box, and the time inside the server.
CREATE FUNCTION nearest(origin bigint, wanted text, k int, box geometry, OUT micros float8, OUT costs float8[]) AS $$
DECLARE
    started timestamptz := clock_timestamp();
    targets bigint[] := ARRAY(SELECT id FROM spots WHERE word = wanted AND geom && box);
    roads text := format('SELECT id, source, target, cost, reverse_cost FROM edges WHERE geom && %L::geometry', box);
BEGIN
    -- pgRouting refuses an empty list of targets, so the origin is added. It counts against the cap, but gets no row.
    costs := ARRAY(
        SELECT agg_cost FROM pgr_dijkstraNearCost(roads, origin, targets || origin, cap => k + 1)
        UNION ALL SELECT 0 WHERE origin = ANY (targets)
        ORDER BY 1 LIMIT k
    );
    micros := extract(epoch FROM clock_timestamp() - started) * 1e6;
END
$$ LANGUAGE plpgsql;
