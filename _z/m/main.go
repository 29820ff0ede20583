package main
import ("context";"fmt";"os";"runtime";"runtime/pprof";"time";"syscall"
 "github.com/nlpx-go/nlpx";"github.com/nlpx-go/nlpx/bench/families")
func cpu() time.Duration { var r syscall.Rusage; syscall.Getrusage(0,&r); return time.Duration(r.Utime.Nano()+r.Stime.Nano()) }
func main(){ f,_:=families.Named(os.Args[1]); d,_:=f.Data(families.Size(os.Args[2])); c,_:=f.Problem(d).Compile()
 for r:=range 6 { k:=r%2+1; runtime.GOMAXPROCS(k); var a,b runtime.MemStats; runtime.ReadMemStats(&a); t,u:=time.Now(),cpu()
  res,_:=c.Solve(context.Background(),nlpx.WithBestOf(32),nlpx.WithJobs(k)); w:=time.Since(t); u=cpu()-u; runtime.ReadMemStats(&b)
  fmt.Println(k,w,u,(b.TotalAlloc-a.TotalAlloc)>>20,"MB",b.NumGC-a.NumGC,"GCs"); if r==0 {for _,x:=range res.Runs{fmt.Print(x.Iterations," ")};fmt.Println()} }
 o,_:=os.Create("/tmp/lead/mem"); pprof.Lookup("allocs").WriteTo(o,0)}
