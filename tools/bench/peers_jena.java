import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.shacl.ShaclValidator;
import org.apache.jena.shacl.Shapes;

/** Runs Jena as peers_adapter.py runs the others. Arguments: SHAPES DATA. */
class Adapter {
  public static void main(String[] arguments) {
    var shapes = Shapes.parse(RDFParser.source(arguments[0]).checking(false).toGraph());
    var data = RDFParser.source(arguments[1]).checking(false).toGraph();
    var out = new StringBuilder();
    for (var result : ShaclValidator.get().validate(shapes, data).getEntries()) {
      out.append(NodeFmtLib.strNT(result.focusNode()) + "\t" + result.sourceConstraintComponent() + "\n");
    }
    System.out.print(out);
  }
}
