package rowset_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/offramp/offramp/rowset"
)

func Example() {
	var file bytes.Buffer
	w, err := rowset.NewWriter(&file, &rowset.Schema{Columns: []rowset.Column{
		{Name: "Order Id", Type: "int"},
		{Name: "Freight", Type: "number", DBType: "currency"},
	}})
	if err != nil {
		log.Fatal(err)
	}
	if err := w.Write(&rowset.Row{Values: []rowset.Value{rowset.Text("7"), rowset.Text(".35")}}); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	r, err := rowset.NewReader(&file)
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range r.All() {
		if err != nil {
			log.Fatal(err)
		}
		id, _ := row.Get("Order Id").Int64()
		freight, _ := row.Get("Freight").Rat()
		fmt.Println(id, freight)
	}
	// Output: 7 7/20
}
