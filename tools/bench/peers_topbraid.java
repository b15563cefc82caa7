import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.out.NodeFmtLib;
import org.topbraid.shacl.rules.RuleUtil;
import org.topbraid.shacl.validation.ValidationUtil;
import org.topbraid.shacl.vocabulary.SH;

/** Runs TopBraid as peers_adapter.py runs the others. Arguments: SHAPES DATA [rules]. */
class Adapter {
  public static void main(String[] arguments) {
    var shapes = RDFParser.source(arguments[0]).checking(false).toModel();
    var data = RDFParser.source(arguments[1]).checking(false).toModel();
    // One call is one pass over the rules.
    for (long size = -1; arguments.length > 2 && size != data.size(); ) {
      size = data.size();
      data.add(RuleUtil.executeRules(data, shapes, ModelFactory.createDefaultModel(), null));
    }
    var out = new StringBuilder();
    for (var statement : ValidationUtil.validateModel(data, shapes, false).listProperties(SH.result).toList()) {
      var result = statement.getResource();
      out.append(NodeFmtLib.strNT(result.getProperty(SH.focusNode).getObject().asNode()) + "\t"
          + result.getPropertyResourceValue(SH.sourceConstraintComponent) + "\n");
    }
    System.out.print(out);
  }
}
