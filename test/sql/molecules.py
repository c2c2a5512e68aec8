"""Molecules for the tests of chemistry."""

FULLERENE = ("c12c3c4c5c1c1c6c7c2c2c8c3c3c9c4c4c%10c5c5c1c1c6c6c%11c7c2c2c7c8c3c3c8c9c4c4c9c%10c5c5c1c1c6c6c%11"
             "c2c2c7c3c3c8c4c4c9c5c1c1c6c2c3c41")

CHOSEN = [FULLERENE, *"""
    c1ccccc1 Cc1ccccc1O C1CCCCC1 c1ccc2[nH]ccc2c1 O=c1cccc[nH]1 c1ccoc1 c1ccsc1 c1cc[se]c1 c1cc[nH+]cc1 [O-][n+]1ccccc1
    O=n1ccccc1 c1ccc2cccc2cc1 c1ccc2c(c1)-c1ccccc1-2 C1c2ccccc2c2ccccc12 O=C1C=CC(=O)C=C1 O=c1cccccc1 C1=CC=CC=CC=C1
    [cH-]1cccc1 [cH+]1cccccc1 [cH+]1cc1 C1=CC=CC1 C=C1C=CC=C1 c1ccpcc1 b1ccccc1 O=S1C=CC=C1 [c]1ccccc1 C1#CC=CC=C1
    Cn1cnc2c1c(=O)n(C)c(=O)n2C c1cc2ccc3cccc4ccc(c1)c2c34 c1ccn2cccc2c1 c1cc2cc3ccc(cc4ccc(cc5ccc(cc1n2)[nH]5)n4)[nH]3
    CN(=O)=O C[N+](=O)[O-] CN=N#N OCl(=O)(=O)=O CC=P(C)=O CS(=O)(=O)N CS(C)=O OP(O)(O)=O FS(F)(F)(F)(F)F C[N+](C)(C)C
    [NH4+].[Cl-] [Na+].CC(=O)[O-] [BH4-] [CH3] [CH2] C[O] [13CH4] [2H]C([2H])O [H]OC [H][H] [H+] [Fe+2] Cl[Pt](Cl)(N)N
    N->[Cu]<-N *CC *c1ccccc1 C#N [C-]#[O+] C1CC2CCC1CC2 C12C3C4C1C5C2C3C45 C1C2CC3CC1CC(C2)C3 C1CC11CCC1 C1CC2CCC1C2
    NC(Cc1c[nH]c2ccccc12)C(=O)O CC(=O)Oc1ccccc1C(=O)O C[C@H](N)C(=O)O F/C=C\\F ClCC(=O)Cl CC(=O)C=C BrCCBr CC#CI
    O=C1CC2OCC=C3CN4CCC56C4CC3C2C6N1c1ccccc15 CC1(C)SC2C(NC(=O)Cc3ccccc3)C(=O)N2C1C(=O)O
""".split()]

# What may stand in a ring of a random molecule, and what may hang on it.
RING_ATOMS = ["C"] * 12 + ["N", "N", "N", "O", "S", "[N+]", "[O+]", "P", "B", "[Se]"]
BRANCHES = ["=O", "=N", "=C", "=S", "C", "[O-]", "Cl", "N", "O"]


def random_molecule(random):
    """Fused rings with as many double bonds as fit, so that many are aromatic and many nearly so. None if invalid."""
    from rdkit import Chem

    molecule = Chem.RWMol(Chem.MolFromSmiles("C1" + "C" * random.randint(2, 6) + "1"))
    for _ in range(random.randint(0, 3)):
        ends = [bond for bond in molecule.GetBonds()
                if bond.GetBeginAtom().GetDegree() == bond.GetEndAtom().GetDegree() == 2]
        if not ends:
            break
        bond = random.choice(ends)
        chain = [bond.GetBeginAtomIdx(), *(molecule.AddAtom(Chem.Atom(6)) for _ in range(random.randint(2, 5))),
                 bond.GetEndAtomIdx()]
        for a, b in zip(chain, chain[1:]):
            molecule.AddBond(a, b, Chem.BondType.SINGLE)
    room = {}
    for number in range(molecule.GetNumAtoms()):
        model, atom = Chem.AtomFromSmiles(random.choice(RING_ATOMS)), molecule.GetAtomWithIdx(number)
        atom.SetAtomicNum(model.GetAtomicNum())
        atom.SetFormalCharge(model.GetFormalCharge())
        room[number] = (Chem.GetPeriodicTable().GetDefaultValence(atom.GetAtomicNum()) + atom.GetFormalCharge()
                        - atom.GetDegree())
        branch = random.choice(BRANCHES)
        order = 2 if branch[0] == "=" else 1
        if room[number] >= order and random.random() < 0.2:
            added = molecule.AddAtom(Chem.AtomFromSmiles(branch.lstrip("=")))
            molecule.AddBond(number, added, Chem.BondType.values[order])
            room[number] = 0 if order == 2 else room[number] - 1
    for bond in molecule.GetBonds():
        a, b = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        if room.get(a, 0) > 0 and room.get(b, 0) > 0:
            bond.SetBondType(Chem.BondType.DOUBLE)
            room[a] = room[b] = 0
    molecule.UpdatePropertyCache(strict=False)
    smiles = Chem.MolToSmiles(molecule, kekuleSmiles=False)
    return smiles if Chem.MolFromSmiles(smiles) else None


# Each line has isomers of one skeleton, some of them the same compound.
STEREOISOMERS = r"""
    C[C@H](N)C(=O)O C[C@@H](N)C(=O)O CC(N)C(=O)O [C@H](C)(N)C(=O)O
    OC(=O)[C@H](O)[C@H](O)C(=O)O OC(=O)[C@@H](O)[C@@H](O)C(=O)O OC(=O)[C@H](O)[C@@H](O)C(=O)O
    OC[C@H](O)[C@H](O)[C@H](O)CO OC[C@H](O)[C@@H](O)[C@H](O)CO OC[C@H](O)[C@H](O)[C@@H](O)CO
    C[C@H]1CC[C@H](C)CC1 C[C@H]1CC[C@@H](C)CC1 C[C@@H]1CC[C@@H](C)CC1 C[C@H]1CCC(C)CC1 CC1CCC(C)CC1
    C1CC[C@H]2CCCC[C@H]2C1 C1CC[C@H]2CCCC[C@@H]2C1 C1CCC2CCCCC2C1
    O[C@H]1[C@H](O)[C@H](O)[C@H](O)[C@H](O)[C@H]1O O[C@H]1[C@@H](O)[C@H](O)[C@@H](O)[C@H](O)[C@H]1O
    CN1[C@H]2CC[C@@H]1C[C@H](O)C2 CN1[C@H]2CC[C@@H]1C[C@@H](O)C2
    C=C[C@H]1C[N@]2CC[C@H]1C[C@H]2[C@H](O)c1ccccc1 C=C[C@H]1CN2CC[C@H]1C[C@H]2[C@H](O)c1ccccc1
    C[S@](=O)CC C[S@@](=O)CC [S@](C)(=O)CC C[S@+]([O-])CC O=[S@]1CCCO1 C[S@+]1CCCO1
    C[P@](CC)c1ccccc1 [P@](C)(CC)c1ccccc1 C[P@]1CCCO1 C[P@@]1CCCO1
    C[N@]1CC1(C)C C[N@@]1CC1(C)C C[N@](CC)CCC C[N@+](CC)(CCC)[O-] CC(=O)[N@]1CC1(C)C
    C[C@H]([2H])O C[C@@H]([2H])O C[C@H]([13CH3])O CCO
    C/C=C/C=C/C C/C=C\C=C/C C/C=C/C=C\C C/C=C\C=C\C C/C=C/C=CC
    C/C=C/[C@H](O)/C=C\C C/C=C/[C@@H](O)/C=C\C C/C=C/[C@H](O)/C=C/C
    C1CCC/C=C/CC1 C1CCC/C=C\CC1 C1CC/C=C\CC1 C/1=C/CCCCCC1 C1=C/CCCCCC/1
    C/C(CC)=N/O C/C(CC)=N\O [H]/N=C(/C)CC [H]/N=C(\C)CC C/N=N/C C/N=N\C
    C/N=c1/sccn1C C/N=c1\sccn1C O=C1Nc2ccccc2/C1=C/C
""".strip().splitlines()

# Pieces with a free bond at both ends. "?" becomes a mark of a centre or none, and "|" a slash or none.
STEREO_PIECES = ["C", "O", "[C?H](C)", "[C?H](O)", "[C?H](O)", "[C?](C)(F)", "C|C=C|C", "C|C(C)=C|C", "C|C=N|O",
                 "[C?H]1CC[C?H](CC1)", "[C?H]1C[C?H](C1)", "[C?H]1CC[C?H]1", "[C?]1(C)CCC[C?H](C1)", "[S?](=O)C",
                 "[C?H]1C[C?H]2CC[C?H]1[C?H]2", "C|C=C|C=C|C", "c1ccc(cc1)", "[C?H]([2H])", "[N?+](C)([O-])"]


def random_stereoisomers(random):
    """A few markings of one random skeleton, which is often symmetric, a ring, or both."""
    pieces = random.choices(STEREO_PIECES, k=random.randint(1, 3))
    if random.random() < 0.6:
        pieces += pieces[::-1][random.randint(0, 1):]
    skeleton = "C9" + "".join(pieces) + "CC9" if random.random() < 0.3 else "C" + "".join(pieces) + "C"
    marks = {"?": ["@", "@@"] * 4 + [""], "|": ["/", "\\"] * 4 + [""]}
    return ["".join(random.choice(marks.get(c, c)) for c in skeleton) for _ in range(4)]
