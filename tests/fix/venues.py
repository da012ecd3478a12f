"""Two counterparties' dictionaries, which disagree about some tags."""

from tests.fix.decoder import Decoder

BANK = """<fix major="4" minor="4">
 <header><field name="Desk"/></header>
 <messages>
  <message name="Quote" msgtype="S">
   <field name="QuoteID" required="Y"/>
   <field name="FutSettDate"/>
   <field name="Price"/>
   <field name="Fixing"/>
   <field name="Tier" required="Y"/>
   <field name="Source"/>
   <field name="BlobLen"/><field name="Blob"/>
   <component name="Instrument"/>
   <component name="Parties"/>
   <group name="NoBands">
    <field name="BandPx" required="Y"/>
    <group name="NoBandNotes"><field name="BandNote"/></group>
   </group>
  </message>
  <message name="QuoteRequest" msgtype="R">
   <field name="QuoteReqID"/>
   <group name="NoRelatedSym"><field name="Symbol"/><field name="Fixing"/></group>
  </message>
  <message name="QuoteHit" msgtype="UA">
   <field name="QuoteID"/><component name="Instrument"/><component name="Parties"/>
  </message>
 </messages>
 <components>
  <component name="Instrument"><field name="Symbol"/><field name="360T-Product"/></component>
 </components>
 <fields>
  <field number="537" name="QuoteType" type="INT"><value enum="99"/></field>
  <field number="5001" name="Fixing" type="LOCALMKTDATE"/>
  <field number="5002" name="Tier" type="INT"><value enum="1"/><value enum="2"/></field>
  <field number="5003" name="Source" type="STRING"/>
  <field number="5004" name="Desk" type="STRING"/>
  <field number="5005" name="360T-Product" type="STRING"/>
  <field number="20010" name="BlobLen" type="LENGTH"/>
  <field number="20020" name="Blob" type="DATA"/>
  <field number="6000" name="NoBands" type="NUMINGROUP"/>
  <field number="6001" name="BandPx" type="PRICE"/>
  <field number="6002" name="NoBandNotes" type="NUMINGROUP"/>
  <field number="6003" name="BandNote" type="STRING"/>
 </fields>
</fix>"""
BROKER = """<fix>
 <messages>
  <message name="Quote" msgtype="S">
   <field name="Markup"/><field name="Tier"/><field name="Price"/>
   <group name="NoBands"><field name="BandName"/></group>
  </message>
 </messages>
 <fields>
  <field number="5001" name="Markup" type="PRICE"/>
  <field number="5002" name="Tier" type="STRING"/>
  <field number="6000" name="NoBands" type="NUMINGROUP"/>
  <field number="6001" name="BandName" type="STRING"/>
 </fields>
</fix>"""


def with_dictionaries(folder, **options) -> Decoder:
    paths = {"BANK": folder / "bank.xml", "BROKER": folder / "broker.xml"}
    paths["BANK"].write_text(BANK)
    paths["BROKER"].write_text(BROKER)
    return Decoder(dictionaries=paths, **options)
