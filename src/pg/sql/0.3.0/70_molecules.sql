
-- The identity of molecules

CREATE FUNCTION molecule_same(a graph, b graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION molecule_same(graph, graph) IS
    'whether two molecules are the same compound, with charges, isotopes and stereochemistry';

CREATE OPERATOR @= (LEFTARG = graph, RIGHTARG = graph, FUNCTION = molecule_same,
    COMMUTATOR = @=, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES);
COMMENT ON OPERATOR @= (graph, graph) IS 'is the same compound';

CREATE FUNCTION molecule_hash(graph graph) RETURNS int
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION molecule_hash(graph) IS 'a hash that is equal for the same compound';

CREATE OPERATOR CLASS molecule_ops FOR TYPE graph USING hash AS
    OPERATOR 1 @=,
    FUNCTION 1 molecule_hash(graph);
COMMENT ON OPERATOR CLASS molecule_ops USING hash IS 'serves @=, in look-ups, joins and exclusion constraints';

-- Queries with stereochemistry

CREATE FUNCTION molecule_query(molecule text, stereo bool) RETURNS graphquery
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION molecule_query(text, bool) IS
    'makes a substructure query of one SMILES or molfile, with or without its stereochemistry';

CREATE FUNCTION smarts_query(smarts text, merge_hydrogens bool, stereo bool) RETURNS graphquery
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION smarts_query(text, bool, bool) IS
    'makes a query of a SMARTS pattern, with or without its stereochemistry';

-- The records that the option skip_errors leaves out

CREATE FUNCTION graph_read_rejects(content text, format text = 'auto', options jsonb = '{}')
RETURNS TABLE (line bigint, cause text, record text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_read_rejects(text, text, jsonb) IS 'lists the invalid molecules in the text of a file';

CREATE FUNCTION graph_read_rejects(content bytea, format text = 'auto', options jsonb = '{}')
RETURNS TABLE (line bigint, cause text, record text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_read_rejects(bytea, text, jsonb) IS 'lists the invalid molecules in the bytes of a file';
