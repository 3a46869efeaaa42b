class Hedge: pass
