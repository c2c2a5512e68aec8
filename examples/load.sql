-- Small collections to try graphmatch on: graphs and structures (proteins), molecules and pathways.
-- ./dev psql loads them for you. Elsewhere, run psql -f examples/load.sql in an empty database.

CREATE EXTENSION IF NOT EXISTS graphmatch;

-- Proteins, as contact graphs: a node for each residue, labelled by its amino acid, and an edge between
-- residues that are within 7 angstroms or next in the chain. They are idealised folds, not real structures.

CREATE TABLE graphs (graph_id text PRIMARY KEY, graph graph);

-- Between 0 and 1, and the same on every server, which random() is not.
CREATE FUNCTION pg_temp.chance(seed text) RETURNS float8
    LANGUAGE sql IMMUTABLE AS $$ SELECT ('x' || left(md5(seed), 7))::bit(28)::int / 2 ^ 28 $$;

CREATE TEMP TABLE residues AS
WITH
    -- A fold is a row of helices and strands that stand at (x, y), and run up and down in turn.
    elements (fold, part, kind, length, x, y) AS (
        VALUES ('bundle', 1, 'helix', 18, 0.0, 0.0), ('bundle', 2, 'helix', 18, 9.5, 0),
               ('bundle', 3, 'helix', 18, 9.5, 9.5), ('bundle', 4, 'helix', 18, 0, 9.5),
               ('hairpin', 1, 'helix', 24, 0, 0), ('hairpin', 2, 'helix', 24, 9.5, 0),
               ('finger', 1, 'strand', 6, 0, 0), ('finger', 2, 'strand', 6, 4.8, 0),
               ('finger', 3, 'helix', 13, 2.4, 8)
        UNION ALL
        SELECT 'barrel', i, 'strand', 9, 6.3 * cosd(45 * i), 6.3 * sind(45 * i) FROM generate_series(1, 8) i
        UNION ALL
        SELECT 'sheet', i, 'strand', 10, 4.8 * i, 0 FROM generate_series(1, 5) i),
    -- In angstroms and degrees for each residue.
    kinds (kind, radius, turn, rise) AS (VALUES ('helix', 2.3, 100, 1.5), ('strand', 0.9, 180, 3.3)),
    sites AS (
        SELECT fold, row_number() OVER (PARTITION BY fold ORDER BY part, i) AS id,
               x + radius * sind(turn * i) AS x, y + radius * cosd(turn * i) AS y,
               rise * (i - length / 2.0) * (-1) ^ part AS z
        FROM elements JOIN kinds USING (kind), generate_series(1, length) i),
    -- Each protein strays from its fold: a share of its residues mutate, and all move by up to `shake`.
    proteins (graph_id, fold, mutated, shake) AS (
        VALUES ('bundle_1', 'bundle', 0.00, 0.0), ('bundle_2', 'bundle', 0.15, 0.5),
               ('bundle_3', 'bundle', 0.35, 0.8), ('barrel_1', 'barrel', 0.00, 0.0),
               ('barrel_2', 'barrel', 0.20, 0.5), ('hairpin', 'hairpin', 0.00, 0.0),
               ('sheet', 'sheet', 0.00, 0.0), ('finger', 'finger', 0.00, 0.0),
               ('q', 'bundle', 0.06, 0.5))
SELECT graph_id, id,
       substr('ACDEFGHIKLMNPQRSTVWY', 1 + floor(20 * pg_temp.chance(ancestor || ' acid ' || id))::int, 1) AS label,
       x + shake * (2 * pg_temp.chance(graph_id || ' x ' || id) - 1) AS x,
       y + shake * (2 * pg_temp.chance(graph_id || ' y ' || id) - 1) AS y,
       z + shake * (2 * pg_temp.chance(graph_id || ' z ' || id) - 1) AS z
FROM proteins JOIN sites USING (fold),
     LATERAL (SELECT CASE WHEN pg_temp.chance(graph_id || ' mutates ' || id) < mutated
                          THEN graph_id || ' itself' ELSE fold END) origin (ancestor);

INSERT INTO graphs SELECT * FROM graph_from_sql(
    'SELECT graph_id, id, label FROM residues',
    'SELECT graph_id, a.id AS source, b.id AS target
     FROM residues a JOIN residues b USING (graph_id)
     WHERE b.id = a.id + 1 OR b.id > a.id AND (a.x - b.x) ^ 2 + (a.y - b.y) ^ 2 + (a.z - b.z) ^ 2 <= 7 ^ 2');

-- The same chains with the coordinates of their residues, which the protein_ functions need.

CREATE TABLE structures (graph_id text PRIMARY KEY, graph graph);

INSERT INTO structures SELECT * FROM graph_from_sql(
    $$SELECT graph_id, id, label, jsonb_build_object('x', x, 'y', y, 'z', z) AS properties FROM residues$$,
    'SELECT graph_id, source, target FROM graphs, graph_edges(graph)');

DROP TABLE residues;
DROP FUNCTION pg_temp.chance;

-- Molecules: a node for each atom but hydrogen, labelled by its element, and an edge for each bond.
-- Chemistry labels the bonds, and gives each atom its charge, hydrogens and rings.

CREATE TABLE molecules (graph_id text PRIMARY KEY, graph graph);

INSERT INTO molecules SELECT * FROM graph_read('
NC(Cc1c[nH]c2ccccc12)C(=O)O                     tryptophan
NCCc1c[nH]c2ccc(O)cc12                          serotonin
CC(=O)NCCc1c[nH]c2ccc(OC)cc12                   melatonin
OC(=O)Cc1c[nH]c2ccccc12                         auxin
CCN(CC)C(=O)C1CN(C)C2Cc3c[nH]c4cccc(C2=C1)c34   LSD
O=C1CC2OCC=C3CN4CCC56C4CC3C2C6N1c1ccccc15       strychnine
NC(Cc1ccccc1)C(=O)O                             phenylalanine
NCCc1ccc(O)c(O)c1                               dopamine
CNCC(O)c1ccc(O)c(O)c1                           adrenaline
CN1CCCC1c1cccnc1                                nicotine
Cn1cnc2c1c(=O)n(C)c(=O)n2C                      caffeine
CC(=O)Oc1ccccc1C(=O)O                           aspirin
', 'smiles', '{"chemistry": true}');

-- Signalling pathways, much simplified. A node's id is its gene in lower case, and its label is the gene.

CREATE TABLE pathways (graph_id text PRIMARY KEY, graph graph);

INSERT INTO pathways VALUES
('human_egfr', '
    (egf:EGF)-[:activates]->(egfr:EGFR)-[:activates]->(grb2:GRB2)-[:activates]->(sos1:SOS1),
    (sos1)-[:activates]->(kras:KRAS)-[:activates]->(raf1:RAF1)-[:activates]->(map2k1:MAP2K1),
    (map2k1)-[:activates]->(mapk1:MAPK1)-[:activates]->(ets1:ETS1), (mapk1)-[:activates]->(myc:MYC),
    (egfr)-[:activates]->(shc1:SHC1)-[:activates]->(grb2), (cbl:CBL)-[:inhibits]->(egfr),
    (nf1:NF1)-[:inhibits]->(kras), (dusp6:DUSP6)-[:inhibits]->(mapk1),
    (kras)-[:activates]->(pik3ca:PIK3CA)-[:activates]->(akt1:AKT1)'),
('fly_sevenless', '
    (boss:boss)-[:activates]->(sev:sev)-[:activates]->(drk:drk)-[:activates]->(sos:Sos),
    (sos)-[:activates]->(ras85d:Ras85D)-[:activates]->(raf:Raf)-[:activates]->(dsor1:Dsor1),
    (dsor1)-[:activates]->(rl:rl)-[:activates]->(pnt:pnt), (rl)-[:inhibits]->(aop:aop),
    (gap1:Gap1)-[:inhibits]->(ras85d)'),
('human_insulin', '
    (ins:INS)-[:activates]->(insr:INSR)-[:activates]->(irs1:IRS1)-[:activates]->(pik3ca:PIK3CA),
    (pik3ca)-[:activates]->(pdpk1:PDPK1)-[:activates]->(akt1:AKT1)-[:inhibits]->(foxo1:FOXO1),
    (pten:PTEN)-[:inhibits]->(pdpk1), (akt1)-[:inhibits]->(gsk3b:GSK3B),
    (akt1)-[:inhibits]->(tsc2:TSC2)-[:inhibits]->(rheb:RHEB)-[:activates]->(mtor:MTOR),
    (irs1)-[:activates]->(grb2:GRB2)-[:activates]->(sos1:SOS1)-[:activates]->(kras:KRAS),
    (kras)-[:activates]->(raf1:RAF1)'),
('fly_insulin', '
    (ilp2:Ilp2)-[:activates]->(inr:InR)-[:activates]->(chico:chico)-[:activates]->(pi3k92e:Pi3K92E),
    (pi3k92e)-[:activates]->(pdk1:Pdk1)-[:activates]->(akt:Akt)-[:inhibits]->(foxo:foxo),
    (pten:Pten)-[:inhibits]->(pdk1),
    (akt)-[:inhibits]->(gig:gig)-[:inhibits]->(rheb:Rheb)-[:activates]->(tor:Tor)'),
('human_wnt', '
    (wnt1:WNT1)-[:activates]->(fzd1:FZD1)-[:activates]->(dvl1:DVL1)-[:inhibits]->(gsk3b:GSK3B),
    (gsk3b)-[:inhibits]->(ctnnb1:CTNNB1)-[:activates]->(tcf7:TCF7)-[:activates]->(myc:MYC),
    (wnt1)-[:activates]->(lrp6:LRP6)-[:inhibits]->(axin1:AXIN1)-[:activates]->(gsk3b),
    (apc:APC)-[:inhibits]->(ctnnb1), (dkk1:DKK1)-[:inhibits]->(lrp6), (tcf7)-[:activates]->(ccnd1:CCND1)'),
('fly_wingless', '
    (wg:wg)-[:activates]->(fz:fz)-[:activates]->(dsh:dsh)-[:inhibits]->(sgg:sgg),
    (sgg)-[:inhibits]->(arm:arm)-[:activates]->(pan:pan), (apc:Apc)-[:inhibits]->(arm),
    (wg)-[:activates]->(arr:arr)-[:inhibits]->(axn:Axn)-[:activates]->(sgg)');

-- Genes that do the same job in human and fly. Searches take this table as their `groups` argument.

CREATE TABLE gene_groups (label text, group_id text, PRIMARY KEY (label, group_id));

INSERT INTO gene_groups
SELECT unnest(string_to_array(genes, ' ')), group_id
FROM (VALUES
    ('receptor kinase', 'EGFR INSR sev InR'), ('Grb2', 'GRB2 drk'), ('Sos', 'SOS1 Sos'),
    ('Ras', 'KRAS Ras85D'), ('RasGAP', 'NF1 Gap1'), ('Raf', 'RAF1 Raf'), ('MEK', 'MAP2K1 Dsor1'),
    ('ERK', 'MAPK1 rl'), ('Ets', 'ETS1 pnt'), ('insulin', 'INS Ilp2'), ('IRS', 'IRS1 chico'),
    ('PI3K', 'PIK3CA Pi3K92E'), ('PTEN', 'PTEN Pten'), ('PDK1', 'PDPK1 Pdk1'), ('Akt', 'AKT1 Akt'),
    ('FoxO', 'FOXO1 foxo'), ('TSC2', 'TSC2 gig'), ('Rheb', 'RHEB Rheb'), ('TOR', 'MTOR Tor'),
    ('Wnt', 'WNT1 wg'), ('Frizzled', 'FZD1 fz'), ('LRP5/6', 'LRP6 arr'), ('Dishevelled', 'DVL1 dsh'),
    ('Axin', 'AXIN1 Axn'), ('APC', 'APC Apc'), ('GSK3', 'GSK3B sgg'), ('beta-catenin', 'CTNNB1 arm'),
    ('TCF', 'TCF7 pan')) families (group_id, genes);

-- A search works without an index, and is faster with one. SIGMA uses the index of SING.

DO $$ BEGIN
    PERFORM tale_build_index('graphs');
    PERFORM sing_build_index('molecules');
    PERFORM saga_build_index('pathways');
END $$;
